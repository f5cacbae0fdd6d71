import { open } from 'node:fs/promises';
import { Fault } from '../../core/error.js';
import { codeOf } from '../../core/wording.js';
import { withFile } from '../../files/bytes.js';

/** The script runner: appends the statements to a file, and runs nothing. They may hold passwords. */
export async function appendToScript(path: string, statements: readonly string[]): Promise<void> {
  try {
    await withFile(open(path, 'a', 0o600), async (file) => {
      const stats = await file.stat();
      const { mode, size } = stats;
      const isFile = stats.isFile();
      const isOpenToOthers = (mode & 0o077) !== 0;
      if (isFile && isOpenToOthers) await file.chmod(mode & 0o700);
      await file.appendFile(`${statements.join('\n')}\n`).catch(async (error: unknown) => {
        // Half a run would join the next one.
        if (isFile) await file.truncate(size);
        throw error;
      });
    });
  } catch (cause) {
    throw new Fault(
      881,
      `The script ${path} cannot be written (${codeOf(cause) ?? ''}). Choose a file of your own, in a folder that exists.`,
      { cause },
    );
  }
}
