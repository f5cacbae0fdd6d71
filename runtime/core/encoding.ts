/**
 * Decodes a text file as editors save them: UTF-8 or UTF-16, with or without a byte-order mark, else Windows-1252.
 * Line ends become `\n`. Gives `undefined` for what is no text in any of these.
 */
export function decodeText(bytes: Uint8Array): string | undefined {
  const marked = markedEncoding(bytes);
  const text = marked ? decode(marked, bytes) : (decode('utf-8', bytes) ?? decodeWindows1252(bytes));
  return text === undefined || text.includes('\0') ? undefined : text.replace(/\r\r\n|\r\n?/g, '\n');
}

/** The encoding that the first bytes of a text give away, if they do. */
export function markedEncoding(bytes: Uint8Array): string | undefined {
  const [first, second, third] = bytes;
  if (first === 0xef && second === 0xbb && third === 0xbf) return 'utf-8';
  // Without a mark, UTF-16 shows in the zero byte of its first character.
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second !== 0)) return 'utf-16be';
  return undefined;
}

function decode(encoding: string, bytes: Uint8Array): string | undefined {
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    return undefined;
  }
}

function decodeWindows1252(bytes: Uint8Array): string | undefined {
  // UTF-8 with a stray byte in it would come out garbled.
  const nonAscii = new TextDecoder().decode(bytes).replace(/\p{ASCII}+/gu, '');
  const validUtf8 = nonAscii.replaceAll('\ufffd', '');
  const isMostlyUtf8 = validUtf8.length * 2 >= nonAscii.length;
  if (isMostlyUtf8) return undefined;
  // Some releases of Node take this code page for Latin-1 unless they are asked to decode a stream.
  return new TextDecoder('windows-1252').decode(bytes, { stream: true });
}
