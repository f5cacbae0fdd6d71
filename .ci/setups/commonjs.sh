# The check of CommonJS, in JavaScript and in TypeScript.

check_commonjs() (
  mkdir commonjs
  cp -R spec commonjs/
  cd commonjs
  echo '{ "type": "commonjs" }' >package.json
  printf "require('%s');\n" esy-views{,/views,/core,/generator,/plugin,/smf,/archive} >entries.js
  echo "require('../seven-services.js').callSevenServices().then(console.log);" >>entries.js
  expect 'Seven services work.' node entries.js

  cat >main.ts <<'END'
import { logon, serve } from 'esy-views';
import { PrintQueue } from './generated/index.js';

async function main() {
  const client = await logon({ services: [serve(PrintQueue, { find: () => [{ document: 'REPORT' }] })] });
  const row = await client.find(PrintQueue, { function: 'LIST' }).first();
  console.log(row?.document);
}
void main();
END
  ../node_modules/.bin/esygen --strict
  ../node_modules/.bin/tsc --strict --skipLibCheck --module nodenext --target es2022 --types node --outDir out main.ts
  expect 'require("esy-views")' cat out/main.js
  expect REPORT node out/main.js
)
