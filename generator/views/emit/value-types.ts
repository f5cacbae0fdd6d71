import {
  covers,
  valuesOf,
  type FieldDescriptor,
  type ValueDescriptor,
  type ViewDescriptor,
} from '../../../runtime/core/descriptor.js';
import { domainOf } from '../../../runtime/core/domain.js';
import { closedValues, PLACEHOLDER } from '../../../runtime/core/field.js';
import { kindOf, type Kind } from '../../../runtime/core/format.js';
import type { System } from '../model.js';
import { stringLiteral, templateText } from '../../code/literal.js';
import { pascalCase, SYSTEM_WORDS, type Scope } from '../../code/names.js';

const PRIMITIVES: Record<Kind, string> = {
  text: 'string',
  number: 'number',
  decimal: 'string',
  bytes: 'Uint8Array',
  boolean: 'boolean',
  date: 'string',
  time: 'string',
};

/** A named union of a field's values. */
export interface ValueUnion {
  name: string;
  property: string;
  /** The system whose values it holds. With none, it holds those of all systems. */
  system: System | undefined;
  values: ValueDescriptor[];
  members: string[];
}

/** The types of a view's fields, and the unions that they refer to. */
export class ValueTypes {
  readonly #view: ViewDescriptor;
  /** The unions of each property: first that of all systems, then one for each system with fewer values. */
  readonly #unions = new Map<string, ValueUnion[]>();

  constructor(view: ViewDescriptor, prefix: string, scope: Scope) {
    this.#view = view;
    for (const [property, field] of Object.entries(view.fields)) {
      const all = valuesOf(field);
      if (all.length === 0 || !this.#needsUnion(field)) continue;
      const union = (system: System | undefined, values: ValueDescriptor[]): ValueUnion => ({
        name: scope.claim(`${prefix}${system ? SYSTEM_WORDS[system] : ''}${pascalCase(field.name)}`),
        property,
        system,
        values,
        members: [...new Set(values.map((value) => valueLiteral(field, value)))],
      });
      const perSystem = this.#systemsOf(field).flatMap((system) => {
        const own = closedValues(field, system);
        return own && own.length < all.length ? [union(system, own)] : [];
      });
      this.#unions.set(property, [union(undefined, all), ...perSystem]);
    }
  }

  get unions(): ValueUnion[] {
    return [...this.#unions.values()].flat();
  }

  /** The type of one value, on one system or on any. */
  single(property: string, field: FieldDescriptor, system?: System): string {
    const [all, ...perSystem] = this.#unions.get(property) ?? [];
    const primitive = PRIMITIVES[kindOf(field)];
    if (!all) return primitive;
    if (this.#isClosed(field, system)) {
      const union = perSystem.find((it) => it.system === system) ?? all;
      return union.name;
    }
    // `string & {}` takes any string, yet keeps an editor's completion of the listed ones.
    return field.open && primitive === 'string' ? `${all.name} | (string & {})` : primitive;
  }

  /** The type of an input: for a multiple field, an array. */
  input(property: string, field: FieldDescriptor, system?: System): string {
    const single = this.single(property, field, system);
    if (field.occurrences === undefined) return single;
    return single.includes('|') ? `readonly (${single})[]` : `readonly ${single}[]`;
  }

  /** The type in a row, where a field with a closed list may also be empty. */
  output(property: string, field: FieldDescriptor, system?: System): string {
    const type = this.input(property, field, system);
    if (field.occurrences !== undefined || !this.#isClosed(field, system)) return type;
    const { empty } = domainOf(field);
    const literal = typeof empty === 'string' ? stringLiteral(empty) : '0';
    const systems = system ? [system] : this.#systemsOf(field);
    const isListed = systems.some((it) => valuesOf(field, it).some((value) => valueLiteral(field, value) === literal));
    return isListed ? type : `${type} | ${literal}`;
  }

  /** Whether a field's listed values get a union. Text always does, and other kinds only where their list is closed. */
  #needsUnion(field: FieldDescriptor): boolean {
    return kindOf(field) === 'text' || this.#systemsOf(field).some((system) => closedValues(field, system));
  }

  /** Whether a field takes only its listed values, on one system or on all that have it. */
  #isClosed(field: FieldDescriptor, system: System | undefined): boolean {
    const systems = system ? [system] : this.#systemsOf(field);
    return systems.length > 0 && systems.every((it) => closedValues(field, it));
  }

  #systemsOf(field: FieldDescriptor): System[] {
    return this.#view.systems.filter((system) => covers(field.systems, system));
  }
}

/** Writes a listed value as a type: `1`, `'YES'`, or a template literal type for a pattern. */
function valueLiteral(field: FieldDescriptor, { value, pattern }: ValueDescriptor): string {
  if (kindOf(field) === 'number') return pattern === undefined ? String(Number(value)) : 'number';
  if (pattern !== undefined) return `\`${templateText(pattern).replace(PLACEHOLDER, '${number}')}\``;
  const canonical = domainOf(field).normalize(value);
  return stringLiteral(typeof canonical === 'string' ? canonical : value);
}
