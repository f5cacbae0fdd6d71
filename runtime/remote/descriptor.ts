// The descriptor of a client's module, as it arrives. Keys that a later release adds are dropped.
import * as v from 'valibot';
import type { ViewDescriptor } from '../core/descriptor.js';
import { parseFormat } from '../core/format.js';
import { SYSTEMS } from '../core/system.js';

const system = v.picklist(SYSTEMS);
const statement = v.picklist(['FIND', 'PROCESS']);
const systems = v.exactOptional(v.array(system));
const functions = v.exactOptional(v.array(v.string()));
const text = v.exactOptional(v.string());
const flag = v.exactOptional(v.literal(true));

const value = v.object({ value: v.string(), systems, pattern: text, statement: v.exactOptional(statement) });

const field = v.object({
  name: v.string(),
  format: v.custom<string>((it) => typeof it === 'string' && parseFormat(it) !== undefined, 'must be a format'),
  occurrences: v.exactOptional(v.number()),
  periodic: flag,
  descriptor: flag,
  systems,
  role: v.exactOptional(v.picklist(['input', 'output'])),
  bytes: flag,
  values: v.exactOptional(v.array(v.union([v.string(), value]))),
  open: flag,
  default: text,
  functions,
  required: v.exactOptional(v.union([v.literal(true), v.array(v.object({ functions, systems }))])),
});

export const descriptorSchema: v.GenericSchema<ViewDescriptor> = v.object({
  name: v.string(),
  file: v.number(),
  systems: v.array(system),
  statements: v.array(statement),
  selector: text,
  fields: v.record(v.string(), field),
  errors: v.array(v.object({ code: v.number(), text: v.string(), systems })),
});
