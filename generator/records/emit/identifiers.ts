// The identifiers in a layout's module. A page's text becomes one only if it is plainly safe.
import { propertyKey, stringLiteral } from '../../code/literal.js';
import { pascalCase, Scope } from '../../code/names.js';
import { indexedHolder } from '../locator.js';
import type { Layout, Section } from '../model.js';
import { sectionProperty } from '../names.js';

export interface NamedSection extends Section {
  property: string;
  typeName: string;
  /** The function that reads one occurrence. */
  reader: string;
  /** The variable that holds its extent. */
  variable: string;
  /** The column that numbers its occurrences, if each leads to those of another section. */
  index?: string;
  /** The property and column with that number, in the other section. */
  holderIndex?: string;
}

export function layoutIdentifier(type: number): string {
  return `Smf${type}`;
}

export function recordTypeName({ types: [type = 0] }: Layout): string {
  return `${layoutIdentifier(type)}Record`;
}

export function nameSections({ types: [type = 0], sections }: Layout): NamedSection[] {
  const scope = new Scope(['Record']);
  const holders = sections.map((section) => indexedHolder(section, sections));
  const fieldNames = new Set(sections.flatMap(({ fields }) => fields.map(({ name }) => name)));
  const indexOf = ({ name }: Section): string => {
    const base = `${sectionProperty(name)}Index`;
    let index = base;
    for (let number = 2; fieldNames.has(index); number++) index = `${base}_${number}`;
    return index;
  };
  return sections.map((section, position) => {
    const holder = holders[position];
    // A leading digit would run into the type's number.
    const word = scope.claim(pascalCase(section.name).replace(/^(?=\d|$)/, 'Section'));
    return {
      ...section,
      property: sectionProperty(section.name),
      typeName: layoutIdentifier(type) + word,
      reader: `read${word}`,
      variable: `${word.charAt(0).toLowerCase()}${word.slice(1)}Extent`,
      ...(holders.includes(section) && { index: indexOf(section) }),
      ...(holder && { holderIndex: indexOf(holder) }),
    };
  });
}

/** Hands out the variables of one function. A name in capitals is no keyword, and none of ours. */
export class Variables {
  readonly #taken = new Set<string>();

  claim(fieldName: string): string {
    const base = /^[A-Z][A-Z0-9_]*$/.test(fieldName) ? fieldName : 'value';
    let variable = base;
    for (let number = 2; this.#taken.has(variable); number++) variable = `${base}_${number}`;
    this.#taken.add(variable);
    return variable;
  }
}

/** `fields.SMF30JBN`, or `fields['SMF#1']`. */
export function member(object: string, property: string): string {
  return propertyKey(property) === property ? `${object}.${property}` : `${object}[${stringLiteral(property)}]`;
}

/** The test that a record is of one of the subtypes. */
export function subtypeTest(subtypes: readonly number[]): string {
  return subtypes.length === 1
    ? `record.subtype === ${subtypes.join()}`
    : `[${subtypes.join(', ')}].includes(record.subtype)`;
}
