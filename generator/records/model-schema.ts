// The schema of the layouts in a file that `esygen model` wrote.
import * as v from 'valibot';
import { FORMATS } from './formats.js';
import type { Expression } from './model.js';

const text = v.optional(v.string(), '');
const subtypes = v.optional(v.array(v.number()));

const expression: v.GenericSchema<Expression> = v.lazy((input) => {
  const isArithmetic = typeof input === 'object' && input !== null && 'operator' in input;
  const schema = isArithmetic ? operation : v.union([v.number(), v.object({ field: v.string() })]);
  return schema as v.GenericSchema<Expression>;
});
const operation = v.object({ operator: v.string(), left: expression, right: expression });

const extent = v.union([v.literal('rest'), expression]);
const applies = { subtypes, when: v.optional(v.array(operation)) };
const locator = v.union([
  v.object({ ...applies, triplet: v.number() }),
  v.object({ ...applies, among: v.string() }),
  v.object({
    ...applies,
    each: v.optional(v.string()),
    offset: expression,
    length: extent,
    count: v.optional(expression),
    size: v.optional(extent),
    next: v.optional(expression),
  }),
]);

const fields = v.array(
  v.object({
    name: v.string(),
    offset: v.number(),
    length: v.number(),
    variable: v.optional(v.literal(true)),
    format: v.picklist(FORMATS),
    elements: v.optional(v.number()),
    description: text,
    subtypes,
  }),
);

export const layoutSchema = v.object({
  types: v.array(v.number()),
  title: text,
  description: text,
  fields,
  end: v.optional(expression),
  sections: v.array(
    v.object({ name: v.string(), description: text, once: v.boolean(), locators: v.array(locator), fields }),
  ),
});
