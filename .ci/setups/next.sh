# The option "next": a route of a Next.js application calls the seven services and imports a generated module.

try_next() {
  export NEXT_TELEMETRY_DISABLED=1
  pack
  new_project next
  install_with next@16 react@19 react-dom@19 @types/react@19
  echo '{ "importExtension": "" }' >esygen.config.json
  echo "export default { serverExternalPackages: ['esy-views'] };" >next.config.js
  mkdir -p app/jobs
  # A static route runs during the build, so the check needs no server.
  cat >app/jobs/route.ts <<'END'
import { PrintQueue } from '../../generated';
import { callSevenServices } from '../../seven-services.js';

export const dynamic = 'force-static';

export async function GET() {
  return new Response(`${PrintQueue.name}: ${await callSevenServices()}`);
}
END
  # Next.js follows no link out of the project, so the driver's compiled part is copied.
  rm node_modules/better-sqlite3
  cp -R "$root/node_modules/better-sqlite3" node_modules/
  npx --no -- esygen --strict
  npx --no -- next build
  expect 'PRINT-QUEUE: Seven services work.' cat .next/server/app/jobs.body
}
