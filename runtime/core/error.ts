import { isError } from './built-ins.js';
import { covers, type View, type ViewDescriptor, type ViewTypes } from './descriptor.js';
import type { System } from './system.js';
import { codeOf, messageOf } from './wording.js';

/** The codes that any view can give, whether or not its page lists them. */
export type GeneralErrorCode = 600 | 659 | 746 | 750 | 799;

export const UNKNOWN_FUNCTION = 600;
export const ALREADY_CATALOGED = 659;
export const STORE_BUSY = 746;
export const INVALID_OPERAND = 750;
export const INTERNAL_ERROR = 799;

export const GENERAL_ERRORS: Readonly<Record<GeneralErrorCode, string>> = {
  [UNKNOWN_FUNCTION]: 'Unknown function.',
  [ALREADY_CATALOGED]: 'Dataset is already cataloged.',
  [STORE_BUSY]: 'Serialization running in error.',
  [INVALID_OPERAND]: 'Invalid operand within operand list.',
  [INTERNAL_ERROR]: 'Entire System Server internal error.',
};

/** A call that failed. The message adds the cause and the remedy to the page's code and text. */
export class ViewError extends Error {
  override readonly name = 'ViewError';
  /** The view's dictionary name. */
  readonly view: string;
  /** ERROR-CODE. */
  readonly code: number;
  /** ERROR-TEXT: the page's text for the code, with `:1:` filled in. */
  readonly text: string;
  /** SYSTEM-MESSAGE-CODE: the operating system's name for the cause, such as `ENOENT`, or `''`. */
  readonly systemMessageCode: string;

  constructor(facts: { view: string; code: number; text: string; detail?: string; cause?: unknown }) {
    const { view, code, text, detail = '', cause } = facts;
    const sentence = /[^.!?]$/.test(text) ? `${text}.` : text;
    super([view, code, sentence, detail].filter(Boolean).join(' '), cause === undefined ? {} : { cause });
    this.view = view;
    this.code = code;
    this.text = text;
    this.systemMessageCode = errnoOf(cause);
  }
}

/** Whether an error is the failure of a view, and has the code if one is given. It narrows `code` to the view's own. */
export function isViewError<Types extends ViewTypes, Code extends Types['errorCode'] = Types['errorCode']>(
  error: unknown,
  view: View<Types>,
  code?: Code,
): error is ViewError & { readonly view: Types['name']; readonly code: Code } {
  return isAnyViewError(error) && error.view === view.name && (code === undefined || error.code === code);
}

/** What a service may add to a failure. */
export interface FaultOptions {
  /** What stands for `:1:` in the page's text. By default, the name of the cause's errno. */
  insert?: string;
  cause?: unknown;
}

/** A failure raised where the view is not at hand. It leaves the runtime as a `ViewError`. */
export class Fault extends Error {
  override readonly name = 'Fault';
  readonly code: number;
  readonly insert: string | undefined;

  constructor(code: number, detail: string, { insert, cause }: FaultOptions = {}) {
    super(detail, { cause });
    this.code = code;
    this.insert = insert;
  }
}

/** Gives whatever a call threw the view's name and the page's text. Anything but a fault is an internal error. */
export function toViewError(error: unknown, view: ViewDescriptor, system: System): ViewError {
  if (error instanceof ViewError) return error;
  if (isAnyViewError(error)) return asOurViewError(error);
  const fault = error instanceof Fault ? error : new Fault(INTERNAL_ERROR, messageOf(error), { cause: error });
  const { code, message, insert, cause } = fault;
  const text = fillPlaceholder(errorText(view, system, code), insert ?? errnoOf(cause));
  return new ViewError({ view: view.name, code, text, detail: message, cause });
}

/** It goes by the shape, since another installed copy of esy-views has a class of its own. */
function isAnyViewError(error: unknown): error is ViewError {
  if (!isError(error) || error.name !== 'ViewError') return false;
  return 'view' in error && 'text' in error && 'code' in error && typeof error.code === 'number';
}

function asOurViewError({ view, code, text, message, cause }: ViewError): ViewError {
  const error = new ViewError({ view, code, text, cause });
  error.message = message;
  return error;
}

/** Puts `insert` in the place of `:1:`. If it is empty, the space before `:1:` goes too. */
function fillPlaceholder(text: string, insert: string): string {
  return text.replace(/( ?):1:/g, (_, space: string) => (insert === '' ? '' : space + insert));
}

/** The text for a code. A page lists only the "relevant" codes of each system, so another system's text may serve. */
function errorText(view: ViewDescriptor, system: System, code: number): string {
  const entries = view.errors.filter((entry) => entry.code === code);
  const entry = entries.find(({ systems }) => covers(systems, system)) ?? entries[0];
  const general: Partial<Record<number, string>> = GENERAL_ERRORS;
  return entry?.text ?? general[code] ?? '';
}

function errnoOf(cause: unknown): string {
  const code = codeOf(cause) ?? '';
  return /^E[A-Z0-9]{1,15}$/.test(code) ? code : '';
}
