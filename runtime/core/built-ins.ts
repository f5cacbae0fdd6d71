// Recognises values of the built-in classes. `instanceof` cannot: each realm has classes of its own, and under Jest or
// `node:vm` Node's errors and buffers come from another realm than our code.

/** Whether a value is an error of any realm. */
export function isError(value: unknown): value is Error {
  // eslint-disable-next-line realms/no-built-in-instanceof -- It finds the errors that have a tag of their own.
  if (value instanceof Error || hasTag(value, 'Error') || hasTag(value, 'DOMException')) return true;
  // The errors of an addon, such as the SQLite driver, can be plain objects that only inherit from another realm's Error.
  return (
    typeof value === 'object' &&
    value !== null &&
    'stack' in value &&
    'message' in value &&
    typeof value.message === 'string'
  );
}

/** Whether a value is a `Uint8Array` of any realm. A `Buffer` is one. */
export function isBytes(value: unknown): value is Uint8Array {
  return ArrayBuffer.isView(value) && (value as Uint8Array)[Symbol.toStringTag] === ('Uint8Array' as string);
}

export function isUrl(value: unknown): value is URL {
  return hasTag(value, 'URL');
}

export function isAbortSignal(value: unknown): value is AbortSignal {
  return hasTag(value, 'AbortSignal');
}

function hasTag(value: unknown, tag: string): boolean {
  return Object.prototype.toString.call(value) === `[object ${tag}]`;
}
