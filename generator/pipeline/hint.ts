import { listed } from '../../runtime/core/wording.js';
import type { Settings } from '../project/settings.js';

/** A part of every result that reads pages. */
export interface Hinted {
  /** Advice that the command prints. It is no diagnostic, and fails nothing. */
  hint?: string;
}

/** Advises our errata for the built-in views that a run has without them, unless the settings have decided. */
export function errataHint(uncorrectedViews: readonly string[], { builtInErrata }: Settings): Hinted {
  if (builtInErrata !== undefined || uncorrectedViews.length === 0) return {};
  return {
    hint:
      `To call our service for ${listed(uncorrectedViews)}, add --built-in-errata, or the setting "builtInErrata": true. ` +
      'Set it to false to end this hint.',
  };
}
