import { runInNewContext } from 'node:vm';
import { expect, test } from 'vitest';
import { isAbortSignal, isBytes, isError, isUrl } from '../../../runtime/core/built-ins.js';
import { codeOf } from '../../../runtime/core/wording.js';

test.each([
  ['new TypeError()', true],
  ['({ name: "Error", message: "" })', false],
  ['null', false],
])('isError of %s from another realm is %s', (source, wanted) => {
  expect(isError(runInNewContext(source))).toBe(wanted);
});

test.each([
  ['new Uint8Array(1)', true],
  ['new Uint16Array(1)', false],
  ['new DataView(new ArrayBuffer(1))', false],
  ['({ [Symbol.toStringTag]: "Uint8Array" })', false],
])('isBytes of %s from another realm is %s', (source, wanted) => {
  expect(isBytes(runInNewContext(source))).toBe(wanted);
});

test('a Buffer is bytes', () => {
  expect(isBytes(Buffer.alloc(1))).toBe(true);
});

test('a URL is recognised', () => {
  expect(isUrl(new URL('file:///dump'))).toBe(true);
});

test('a controller is not taken for its signal', () => {
  expect(isAbortSignal(new AbortController())).toBe(false);
});

test("the code of another realm's error is read", () => {
  expect(codeOf(runInNewContext('Object.assign(new Error(), { code: "ENOENT" })'))).toBe('ENOENT');
});
