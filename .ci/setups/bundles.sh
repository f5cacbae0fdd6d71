# The checks of bundlers. Each bundle runs in a folder that has no package but the SQLite driver, which is compiled code.

# run_away TEXT FOLDER FILE: the bundle in the folder, which is outside the project, prints the text.
run_away() (
  cd "$2"
  link_driver
  expect "$1" node "$3"
)

check_esbuild() {
  local out=$work/esbuild-out
  local bundle=(npx --no -- esbuild app.js --bundle --minify --platform=node --log-level=warning)
  cp "$setups/app.js" .
  "${bundle[@]}" --format=cjs --outfile="$out/app.cjs"
  "${bundle[@]}" --format=esm --outfile="$out/app.mjs"
  run_away 'Seven services work.' "$out" app.cjs
  run_away 'Seven services work.' "$out" app.mjs
}

# Nothing is generated beforehand, so the build succeeds only if the plugin generates in time.
check_webpack() {
  local out=$work/webpack-out
  rm -rf generated
  echo '{ "compilerOptions": { "module": "nodenext", "target": "es2022", "rootDir": "." } }' >tsconfig.json
  cat >webpack-app.js <<'END'
import './app.js';
import { PrintQueue } from './generated/index.js';
console.log(PrintQueue.name);
END
  cat >webpack-build.js <<'END'
import esyViews from 'esy-views/plugin';
import webpack from 'webpack';

const config = {
  mode: 'production',
  target: 'node',
  entry: './webpack-app.js',
  output: { path: process.argv[2] },
  plugins: [esyViews.webpack({ strict: true })],
  externals: { 'better-sqlite3': 'commonjs better-sqlite3', 'pg-native': 'commonjs pg-native' },
  resolve: { extensionAlias: { '.js': ['.js', '.ts'] } },
  module: { rules: [{ test: /\.ts$/, loader: 'ts-loader', options: { transpileOnly: true } }] },
};
webpack(config, (error, stats) => {
  if (error) throw error;
  console.log(stats.toString('errors-warnings'));
  if (stats.hasErrors()) process.exitCode = 1;
});
END
  node webpack-build.js "$out"
  run_away $'PRINT-QUEUE\n' "$out" main.js
  run_away 'Seven services work.' "$out" main.js
  rm tsconfig.json
}
