import type { Diagnostic } from '../../read/diagnostic.js';

/** The property of a field that a warning is about. An erratum that states this property resolves the warning. */
export type Aspect = 'format' | 'occurrences' | 'descriptor' | 'systems' | 'values' | 'default' | 'describedAs';

/** A warning that an erratum can resolve. */
export interface CorrectableWarning {
  field: string;
  aspect: Aspect;
  warning: Diagnostic;
}
