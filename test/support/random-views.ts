// Random views for property tests. page-writer.ts writes them as pages.
import fc from 'fast-check';

const SYSTEMS = ['OS/390', 'VSE/ESA', 'BS2000/OSD'];

/** A name such as AB-C1. */
const name = fc.stringMatching(/^[A-Z]{2,5}(-[A-Z0-9]{1,4}){1,2}$/);
/** A value such as AB1-C. It must not pass for a system or for a label of the header. */
const value = fc
  .stringMatching(/^[A-Z]{2}[A-Z0-9]{0,3}(-[A-Z])?$/)
  .filter((it) => !/^(VSE|ZOS|ZVSE|OS390|FILE|TASK)/.test(it));
/** Words, among them some that are special in Markdown, HTML, templates or generated code. */
const words = ['queue', 'holds', 'the', '*/', '{{x}}', '*NONE', '<n>', 'a|b', '${y}', 'größe', '(so)', "it's", '&'];
const sentence = fc
  .array(fc.constantFrom(...words), { maxLength: 6 })
  .map((some) => ['Gives', ...some, 'here.'].join(' '));
const format = fc.oneof(
  fc.record({ type: fc.constantFrom('A', 'U', 'B'), length: fc.integer({ min: 1, max: 253 }) }),
  fc.record(
    {
      type: fc.constantFrom('N', 'P'),
      length: fc.integer({ min: 1, max: 22 }),
      decimals: fc.integer({ min: 1, max: 7 }),
    },
    { requiredKeys: ['type', 'length'] },
  ),
  fc.constantFrom({ type: 'I', length: 2 }, { type: 'F', length: 8 }, { type: 'D' }, { type: 'T' }, { type: 'L' }),
);

/** One or more of `systems`, or none if there are none. */
function someOf(systems) {
  return systems.length > 0 ? fc.subarray(systems, { minLength: 1 }) : fc.constant([]);
}

function fields(systems, functions) {
  const someFunctions = fc.subarray(functions, { minLength: Math.min(1, functions.length) });
  const when = someFunctions.map((values) => ({ field: 'FUNCTION', values }));
  const requiredFor = when.map((condition) => [{ when: condition }]);
  const requiredExceptFor = when.map((condition) => [{ when: { ...condition, except: true } }]);
  const conditional = functions.length > 0 ? [requiredFor, requiredExceptFor] : [];
  const field = fc.record({
    name,
    format,
    occurrences: fc.oneof(fc.constant(1), fc.integer({ min: 2, max: 99 })),
    descriptor: fc.boolean(),
    systems: someOf(systems),
    description: sentence,
    values: fc.uniqueArray(fc.record({ value, explanation: sentence }), { maxLength: 3, selector: (it) => it.value }),
    hasDefault: fc.boolean(),
    relevant: functions.length > 0 ? fc.array(when, { maxLength: 1 }) : fc.constant([]),
    required: fc.oneof(fc.constant([]), fc.constant([{}]), ...conditional),
  });
  return fc
    .uniqueArray(field, { minLength: 1, maxLength: 6, selector: (it) => it.name.replaceAll('-', '') })
    .map((all) =>
      all.map(({ hasDefault, values, ...own }) => ({
        ...own,
        ...(values.length > 0 && { format: { type: 'A', length: 8 } }),
        ...(values.length > 0 && hasDefault && { default: values[0].value }),
        values: values.map((it) => ({ ...it, systems: own.systems })),
      })),
    );
}

export const views = fc
  .tuple(fc.subarray(SYSTEMS), fc.uniqueArray(value, { maxLength: 4 }))
  .chain(([systems, functions]) => {
    const values = functions.map((it) => ({ value: it, explanation: 'Acts.', systems }));
    const functionField = {
      name: 'FUNCTION',
      format: { type: 'A', length: 8 },
      occurrences: 1,
      descriptor: true,
      systems,
      description: 'Chooses.',
      values,
      relevant: [],
      required: [{}],
    };
    return fc.record({
      name,
      file: fc.integer({ min: 1, max: 255 }),
      systems: fc.constant(systems),
      statements: fc.subarray(['FIND', 'PROCESS'], { minLength: 1 }),
      task: sentence,
      fields: fields(systems, functions).map((all) => (functions.length > 0 ? [...all, functionField] : all)),
      errors: fc.array(
        fc.record({ code: fc.integer({ min: 500, max: 999 }), text: sentence, systems: someOf(systems) }),
        {
          maxLength: 4,
        },
      ),
    });
  });
