// What is assumed of a field whose page or DDM does not give its size.
import type { Diagnostic } from '../read/diagnostic.js';
import type { Format } from './model.js';

/** The most values that a multiple field can have in an ordinary Adabas file. Programs are written with this limit in mind. */
export const ASSUMED_OCCURRENCES = 191;

/** The most that a dynamic variable of Natural can hold. */
const DYNAMIC_LENGTH = 2 ** 30;

export function dynamicFormat(type: Format['type']): Format {
  return { type, length: DYNAMIC_LENGTH };
}

export function isDynamic({ length }: Format): boolean {
  return length === DYNAMIC_LENGTH;
}

const UNKNOWN_COUNT = 'is a multiple field of unknown count';

export function isAboutUnknownCount({ message }: Diagnostic): boolean {
  return message.includes(UNKNOWN_COUNT);
}

export function unknownCountMessage(field: string): string {
  return `${field} ${UNKNOWN_COUNT}; assuming up to ${ASSUMED_OCCURRENCES} values.`;
}

export function dynamicLengthMessage(field: string): string {
  return `${field} has a dynamic length; assuming up to ${DYNAMIC_LENGTH} (1 GiB).`;
}
