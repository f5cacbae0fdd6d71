// The schema of the views in a file that `esygen model` wrote.
import * as v from 'valibot';
import { parseFormat } from '../../runtime/core/format.js';
import { SYSTEMS } from '../../runtime/core/system.js';
import { printFormat, type Format } from './model.js';

/** A list that is empty if it is left out. */
const optionalList = <Item extends v.GenericSchema>(
  item: Item,
): v.OptionalSchema<v.ArraySchema<Item, undefined>, () => never[]> => v.optional(v.array(item), () => []);
const text = v.optional(v.string(), '');
const systems = optionalList(v.picklist(SYSTEMS));
const statement = v.picklist(['FIND', 'PROCESS']);
const flag = v.optional(v.literal(true));
const condition = v.object({ field: v.string(), values: v.array(v.string()), except: flag });

const field = v.object({
  name: v.string(),
  format: v.pipe(
    v.object({ type: v.string(), length: v.optional(v.number()), decimals: v.optional(v.number()) }),
    v.check((format) => parseFormat(printFormat(format as Format)) !== undefined, 'must be a format of Natural'),
  ),
  occurrences: v.optional(v.number(), 1),
  descriptor: v.optional(v.boolean(), false),
  systems,
  remarks: text,
  description: text,
  values: optionalList(
    v.object({
      value: v.string(),
      explanation: text,
      systems,
      pattern: v.optional(v.string()),
      statement: v.optional(statement),
    }),
  ),
  open: flag,
  default: v.optional(v.string()),
  relevant: optionalList(condition),
  required: optionalList(
    v.object({
      when: v.optional(condition),
      systems: v.optional(v.array(v.picklist(SYSTEMS))),
      proviso: v.optional(v.string()),
    }),
  ),
  role: v.optional(v.picklist(['input', 'output'])),
  deprecated: v.optional(v.string()),
  bytes: flag,
});

export const viewSchema = v.object({
  name: v.string(),
  file: v.number(),
  systems,
  statements: v.array(statement),
  task: text,
  order: v.optional(v.string()),
  fields: v.array(field),
  errors: optionalList(v.object({ code: v.number(), text, systems })),
  errata: optionalList(v.object({ target: text, reason: text })),
  fromDdm: flag,
});
