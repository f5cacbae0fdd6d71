// What each form of `esygen` does. An action imports its code when it runs, so that none pays for loading the others.
// It returns whether it succeeded.
import type { Options } from '../project/settings.js';
import type { Terminal } from './print.js';

export async function runGenerate(options: Options, check: boolean | undefined, print: Terminal): Promise<boolean> {
  const { generate } = await import('./generate.js');
  const result = await generate({ ...options, check });
  print.run(result);
  if (check) await print.patches(result.changes);
  return result.ok;
}

/** Returns once the watch has begun. It goes on until the process gets a signal. */
export async function runWatch(options: Options, print: Terminal): Promise<boolean> {
  const { watch } = await import('./watch.js');
  // Starting with no cache loads and warms the parser and the emitter, so that the first edit is as quick as the rest.
  const watcher = await watch({ ...options, cache: false }, (result) => print.run(result));
  print.lines(['Watching for changes.']);
  for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => void watcher.close());
  return true;
}

export async function runModel(options: Options, print: Terminal): Promise<boolean> {
  const { readModel } = await import('./read-model.js');
  const { ok, model, diagnostics, hint } = await readModel(options);
  print.diagnostics(diagnostics);
  print.hint(hint);
  print.strictFailure(ok, diagnostics);
  if (ok) print.json(model);
  return ok;
}

export async function runDiff(
  old: string,
  now: string,
  { cwd, config, errata, builtInErrata, format }: Options & { format: string },
  print: Terminal,
): Promise<boolean> {
  const { diff } = await import('./diff.js');
  const result = await diff(old, now, { cwd, config, errata, builtInErrata });
  print.diagnostics(result.diagnostics);
  print.hint(result.hint);
  const { ok, breaking, changes } = result;
  if (ok && format === 'json') print.json({ breaking, changes });
  else if (ok) print.differences(changes);
  return ok && !breaking;
}

export async function runExplain(
  view: string,
  field: string | undefined,
  options: Options,
  print: Terminal,
): Promise<boolean> {
  const { explain } = await import('./explain.js');
  const { lines, diagnostics, problem, hint } = await explain(view, field, options);
  print.lines(lines);
  print.diagnostics(diagnostics);
  print.hint(hint);
  if (problem !== undefined) print.error(problem);
  const hasErrors = diagnostics.some(({ severity }) => severity === 'error');
  return lines.length > 0 && !hasErrors;
}

export async function runInit(cwd: string, config: string | undefined, print: Terminal): Promise<boolean> {
  const { init } = await import('./init.js');
  const { ok, lines, diagnostics } = await init(cwd, config);
  print.lines(lines);
  print.diagnostics(diagnostics);
  return ok;
}
