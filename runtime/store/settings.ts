import * as v from 'valibot';
import { defineSetting, wholeNumber } from '../core/setting.js';

export const STORE_SETTINGS = {
  /** A `postgres://` URL, or `'sqlite'` for a file in the home. Default: `ESY_STORE`, else `'sqlite'`. */
  store: defineSetting<string, string>({
    schema: v.pipe(
      v.string(),
      v.trim(),
      v.regex(/^(?:sqlite$|postgres(?:ql)?:\/\/)/, 'must be a postgres:// URL, or "sqlite"'),
      // With such a character in it, a part of the password would pass for the address and show in messages.
      v.check(
        (url) => !/\/\/[^/?#]*[/?#].*@/s.test(url),
        'has an @ after a /, ? or #. Write these as %40, %2F, %3F and %23 in a password',
      ),
    ),
    default: 'sqlite',
  }),
  /** How many milliseconds a call waits for a busy store before it fails with 746. Default: 10,000. */
  busyTimeout: defineSetting({ schema: wholeNumber(0, 2 ** 30), default: 10_000 }),
};
