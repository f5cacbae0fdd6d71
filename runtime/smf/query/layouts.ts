import * as builtIn from '../../../generated/records/index.js';
import type { RecordLayout } from '../../core/records/layout.js';
import { loadModules, type ModuleFlags } from '../../cli/modules.js';

/** Our layouts and those of `--module`, in order of type. A user's layout replaces ours for its type. */
export async function loadLayouts({ module }: ModuleFlags): Promise<RecordLayout[]> {
  const { layouts } = await loadModules(module);
  const all: RecordLayout[] = [...Object.values(builtIn), ...layouts];
  const byType = new Map(all.map((layout) => [layout.type, layout]));
  return [...byType.values()].sort((a, b) => a.type - b.type);
}
