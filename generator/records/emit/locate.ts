// Emits the body of the function that finds all sections of a record.
import { propertyKey, stringLiteral } from '../../code/literal.js';
import { fieldsIn, printExpression } from '../expression.js';
import { holderOf, isChain, referencesOf } from '../locator.js';
import type { Comparison, Expression, FieldReference, Layout, Locator, Placement } from '../model.js';
import { subtypeTest, Variables, type NamedSection } from './identifiers.js';

const OPERATORS: Partial<Record<Comparison['operator'], string>> = { '=': '===', '<>': '!==' };

/** The parameter that says where an occurrence of a chain begins. */
const OCCURRENCE = 'at';

/** An occurrence of a section, with the code for where it begins. */
interface Occurrence {
  section: NamedSection;
  at: string;
}

export function emitLocate(layout: Layout, sections: readonly NamedSection[]): string[] {
  const emitter = new LocateEmitter(layout, sections);
  emitter.addOwn();
  for (const section of sections) emitter.addSection(section);
  const members = sections.map(({ property, variable }) => `  ${propertyKey(property)}: ${variable},`);
  if (members.length === 0) return [...emitter.lines, 'return { own };'];
  return [...emitter.lines, 'return {', '  own,', ...members, '};'];
}

class LocateEmitter {
  readonly lines: string[] = [];
  readonly #layout: Layout;
  readonly #sections: readonly NamedSection[];
  readonly #variables = new Variables();
  /** The variable of each field that has been read. */
  readonly #operands = new Map<string, string>();
  /** The code for the extent of the header. Its own length is worked out before that is known. */
  #header = 'record.own()';
  /** The section for one of whose occurrences code is being written. */
  #holder: string | undefined;

  constructor(layout: Layout, sections: readonly NamedSection[]) {
    this.#layout = layout;
    this.#sections = sections;
  }

  addOwn(): void {
    const { end } = this.#layout;
    const argument = end === undefined ? '' : this.#code(end);
    this.lines.push(`const own = record.own(${argument});`);
    this.#header = 'own';
  }

  addSection(section: NamedSection): void {
    const { variable } = section;
    const branches = this.#branches(section);
    const [first] = branches;
    if (first?.test === '') {
      this.lines.push(`const ${variable} = ${first.extent};`);
      return;
    }
    this.lines.push(`let ${variable} = record.absent;`);
    for (const [index, { test, extent }] of branches.entries()) {
      const opening = index === 0 ? 'if' : '} else if';
      this.lines.push(test === '' ? '} else {' : `${opening} (${test}) {`, indent(`${variable} = ${extent};`));
      if (test === '') break;
    }
    this.lines.push('}');
  }

  #branches(section: NamedSection): { test: string; extent: string }[] {
    const { locators, once } = section;
    const checked = (extent: string): string => (once ? `record.once(${extent})` : extent);
    return locators.flatMap((locator) => {
      const { subtypes } = locator;
      const ofSubtype = subtypes ? [subtypeTest(subtypes)] : [];
      const holder = this.#sections.find(({ name }) => name === holderOf(locator));
      if (!holder) {
        const test = [...ofSubtype, ...this.#tests(locator)].join(' && ');
        const extent = this.#extent(section, locator);
        return { test, extent: 'count' in locator && locator.count === 1 ? extent : checked(extent) };
      }
      // The locators of one table are tried in turn for each of the holder's occurrences.
      const group = locators.filter((it) => it.subtypes?.join() === subtypes?.join());
      if (locator !== group[0]) return [];
      return { test: ofSubtype.join(), extent: this.#gather(section, holder, group) };
    });
  }

  #gather(section: NamedSection, holder: NamedSection, locators: readonly Locator[]): string {
    this.#holder = holder.name;
    const body: string[] = [];
    for (const locator of locators) {
      const test = this.#tests(locator).join(' && ');
      const result = `return ${this.#extent(section, locator)};`;
      body.push(test === '' ? result : `if (${test}) {\n${indent(result)}\n}`);
      if (test === '') break;
    }
    if (locators.every(({ when }) => when)) body.push('return record.absent;');
    this.#holder = undefined;
    const usesHolder = locators.some(
      (locator) => 'among' in locator || referencesOf(locator).some((it) => it.section === holder.name),
    );
    const opening = `record.gather(${stringLiteral(section.name)}, ${holder.variable}, (${usesHolder ? 'holder' : ''}) => {`;
    const gathered = [opening, ...body.map(indent), '})'].join('\n');
    return section.once ? `record.once(\n${indent(gathered)},\n)` : gathered;
  }

  #tests({ when = [] }: Locator): string[] {
    return when.map((comparison) => this.#comparison(comparison));
  }

  #comparison({ operator, left, right }: Comparison): string {
    if (operator !== '&') return `${this.#code(left)} ${OPERATORS[operator] ?? operator} ${this.#code(right)}`;
    const mask = typeof right === 'number' ? `0x${right.toString(16)}` : this.#code(right);
    return `(${this.#code(left)} & ${mask}) !== 0`;
  }

  #extent(section: NamedSection, locator: Locator): string {
    const name = stringLiteral(section.name);
    if ('triplet' in locator) return `record.triplet(${name}, ${locator.triplet})`;
    if ('among' in locator) return `record.section(${name}, holder.at, holder.length, 1)`;
    if (isChain(locator, section)) return this.#chain(section, locator);
    const at = this.#code(locator.offset);
    const length = this.#bytes(locator.length, { section, at });
    return `record.section(${name}, ${at}, ${length}, ${this.#code(locator.count ?? 1)})`;
  }

  #chain(section: NamedSection, locator: Placement): string {
    const { offset, length, count, size, next } = locator;
    const first = this.#code(offset);
    const own = { section, at: OCCURRENCE };
    const references = referencesOf(locator).filter((it) => it.section === section.name);
    const needed = section.fields.filter(({ name }) => references.some(({ field }) => field === name));
    const lengthCode = this.#bytes(length, own);
    const usesPlace = length === 'rest' || fieldsIn(length).some((it) => it.section === section.name);
    const members = [
      `first: ${first}`,
      count !== undefined && `count: ${this.#code(count)}`,
      size !== undefined && `size: ${this.#bytes(size, { section, at: first })}`,
      `least: ${Math.max(1, ...needed.map((field) => field.offset + field.length))}`,
      `length: (${usesPlace ? OCCURRENCE : ''}) => ${lengthCode}`,
      next !== undefined && `next: (${OCCURRENCE}) => ${this.#next(next, own)}`,
    ];
    const lines = members.filter((member) => member !== false).map((member) => indent(`${member},`));
    return [`record.chain(${stringLiteral(section.name)}, {`, ...lines, '})'].join('\n');
  }

  /** A pointer of 0 ends a chain, whatever is added to the others. */
  #next(next: Expression, own: Occurrence): string {
    const pointer = fieldsIn(next).find(({ section }) => section === own.section.name) ?? next;
    return `(${this.#code(pointer, own)} === 0 ? undefined : ${this.#code(next, own)})`;
  }

  #bytes(part: Expression | 'rest', own: Occurrence): string {
    return part === 'rest' ? `record.rest(${own.at})` : this.#code(part, own);
  }

  /** `own` is the section whose length the expression gives, which may be in one of its own fields. */
  #code(expression: Expression, own?: Occurrence): string {
    return printExpression(expression, {
      field: (reference) => this.#operand(reference, own?.section.name === reference.section ? own?.at : undefined),
      quotient: (division) => `Math.trunc(${division})`,
    });
  }

  /** Gives the variable that holds a field, and declares it if this is its first use. */
  #operand({ field: name, section: sectionName }: FieldReference, ownAt: string | undefined): string {
    const section = this.#sections.find((it) => it.name === sectionName);
    const { offset = 0, length = 0 } = (section ?? this.#layout).fields.find((it) => it.name === name) ?? {};
    const isOfHolder = this.#holder !== undefined && sectionName === this.#holder;
    const extent = isOfHolder ? 'holder' : (section?.variable ?? this.#header);
    let value = `record.operand(${extent}, ${offset}, ${length})`;
    if (ownAt !== undefined) value = `record.peek(${offset === 0 ? ownAt : `${ownAt} + ${offset}`}, ${length})`;
    // What differs between occurrences is read where it is used.
    if (isOfHolder || ownAt === OCCURRENCE || (ownAt !== undefined && this.#holder !== undefined)) return value;

    const key = JSON.stringify([name, sectionName, ownAt]);
    const known = this.#operands.get(key);
    if (known !== undefined) return known;
    const variable = this.#variables.claim(name);
    this.lines.push(`const ${variable} = ${value};`);
    this.#operands.set(key, variable);
    return variable;
  }
}

function indent(code: string): string {
  return code.replace(/^/gm, '  ');
}
