import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { isError } from '../core/built-ins.js';
import { decodeText } from '../core/encoding.js';
import { codeOf, messageOf } from '../core/wording.js';
import { UNFINISHED_BACKUP } from '../files/backup-marker.js';
import { checkSettings, SettingsError, type CheckedSettings } from './settings.js';

/** The settings in a home's `config.json`, or none if it has no such file. */
export function readConfig(home: string): CheckedSettings {
  if (existsSync(join(home, UNFINISHED_BACKUP)))
    throw new SettingsError(`The home ${home} is a backup that was not finished. Delete it, and use another.`);
  const file = join(home, 'config.json');
  let config: unknown;
  try {
    config = JSON.parse(decodeText(readFileSync(file)) ?? '');
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return {};
    if (codeOf(error) === 'ENOTDIR') throw new SettingsError(`The home ${home} is not a folder. Choose another.`);
    if (codeOf(error) === 'EACCES')
      throw new SettingsError(`You may not read ${file}. If the home is yours, have root give it back with chown -R.`);
    throw new SettingsError(`${file} ${whyUnreadable(error)}. Mend or remove it.`);
  }
  const settings = checkSettings(config, file, home);
  if (settings.home !== undefined) throw new SettingsError(`${file}: a home cannot name another. Remove home.`);
  return settings;
}

/** Says why the file cannot be used. The parser's message is not passed on: it quotes text that may hold a password. */
function whyUnreadable(error: unknown): string {
  if (!isError(error) || error.name !== 'SyntaxError') return `cannot be read (${codeOf(error) ?? ''})`;
  const position = /at position \d+/.exec(messageOf(error))?.[0];
  return position === undefined ? 'is not valid JSON' : `is not valid JSON ${position}`;
}
