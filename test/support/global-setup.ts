import { startPostgres } from './postgres.js';

const NEEDS_NO_STORE = /\/test\/(?:generator|interface)\//;

export default async function setup(project) {
  const { config, state } = project.vitest;
  if (!config.watch && state.getPaths().every((path) => NEEDS_NO_STORE.test(path))) return undefined;
  const server = await startPostgres();
  project.provide('postgres', server.url);
  return () => server.stop();
}
