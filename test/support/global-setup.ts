import { startPostgres } from './postgres.js';

export default async function setup(project) {
  const server = await startPostgres();
  project.provide('postgres', server.url);
  return () => server.stop();
}
