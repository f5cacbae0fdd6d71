import type { Field, View } from '../model.js';

/**
 * Reduces two views to what a DDM can state: the file number, and each field's name, format, whether it is a descriptor,
 * and whether it is multiple. A DDM's silence on all else is no difference.
 */
export function toDdmFacts(old: View, now: View): [View, View] {
  // Only a page knows how many values a multiple field has.
  const page = old.fromDdm ? now : old;
  const counts = new Map(page.fields.map(({ name, occurrences }) => [name, occurrences]));
  const reduceField = ({ name, format, occurrences, descriptor }: Field): Field => {
    const onPage = counts.get(name) ?? 1;
    const count = occurrences > 1 && onPage > 1 ? onPage : occurrences;
    const noRules = { systems: [], remarks: '', description: '', values: [], relevant: [], required: [] };
    return { name, format, occurrences: count, descriptor, ...noRules };
  };
  const reduce = (view: View): View => ({
    ...view,
    systems: [],
    statements: page.statements,
    fields: view.fields.map(reduceField),
    errors: [],
  });
  return [reduce(old), reduce(now)];
}
