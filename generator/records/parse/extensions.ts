// Finds the lines after which a header goes on differently for each subtype, as RMF's does.
import type { PageLine } from './cells.js';
import { subtypesIn } from './subtypes.js';

const LIST = String.raw`sub-?types? (?:\d|X')(?:[\dA-FX'(),&/ –-]|and|or|to|through){0,60}`;
const EXTENSIONS = [
  new RegExp(String.raw`^[\w/ -]{0,40}\bextensions? (?:section )?(?:for|of) (?:record )?${LIST}[:.]?$`, 'i'),
  new RegExp(String.raw`^${LIST}(?:individual )?header extension[:.]?$`, 'i'),
];
const ANY_EXTENSION = /^[\w/ -]{0,40}\bextensions? for sub-?types?\b.{0,60}$/i;

/** The subtypes that the rows after a line are for, if it is one such as "Individual header extension for subtype 1:". */
export function extensionSubtypes({ text }: PageLine): number[] | undefined {
  return EXTENSIONS.some((pattern) => pattern.test(text)) ? subtypesIn(text.replace(/ ?[-–] ?/g, '-')) : undefined;
}

export function isExtension(line: PageLine): boolean {
  return extensionSubtypes(line) !== undefined;
}

/** Whether a line seems to begin an extension, but names no subtypes that can be read. */
export function isUnclearExtension(line: PageLine): boolean {
  return ANY_EXTENSION.test(line.text) && !isExtension(line);
}
