import { counted } from '../../runtime/core/wording.js';
import { hasFailed, type Diagnostic } from '../read/diagnostic.js';

/** Says why a run failed that has no error to show for it. */
export function explainStrictFailure(ok: boolean, diagnostics: readonly Diagnostic[]): string | undefined {
  if (ok || hasFailed(diagnostics)) return undefined;
  const warnings = diagnostics.filter(({ severity }) => severity === 'warning');
  return `The run failed on ${counted(warnings.length, 'warning')}, because --strict or the setting "strict" is on.`;
}
