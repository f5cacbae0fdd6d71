import * as v from 'valibot';
import { closedObject } from '../../core/schema.js';
import { defineSetting, nonEmptyText, wholeNumber } from '../../core/setting.js';

/** Where ARCHIVE's statements go: to the end of a file, or to a program, which gets `timeout` milliseconds (an hour). */
export type ArchiveRunner = { script: string } | { command: readonly string[]; timeout?: number | undefined };

export const DEFAULT_COMMAND_TIMEOUT = 3_600_000;

export const ARCHIVE_SETTINGS = {
  /** Where ARCHIVE's runs go. Default: they run here, on the home's files. */
  archive: defineSetting<ArchiveRunner, ArchiveRunner | undefined>({
    schema: v.union(
      [
        closedObject({ script: nonEmptyText }),
        closedObject({
          command: v.pipe(v.array(v.string()), v.nonEmpty()),
          timeout: v.optional(wholeNumber(1, 2 ** 31 - 1)),
        }),
      ],
      'must be { script: FILE }, or { command: [PROGRAM, ...ARGUMENTS] } with an optional timeout',
    ),
    default: undefined,
    withAbsolutePaths: (runner, absolute) =>
      runner && 'script' in runner ? { script: absolute(runner.script) } : runner,
  }),
};
