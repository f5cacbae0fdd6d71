import type { Batch } from './batch.js';
import { scanForward, type ScanOptions } from './forward.js';
import type { Input } from './input.js';

/** The records of a dump, in batches. It closes the input, also when it is left early. */
export async function* scan(input: Input, backward: boolean, options: ScanOptions): AsyncGenerator<Batch> {
  try {
    if (backward) {
      const { scanBackward } = await import('./backward.js');
      yield* scanBackward(input, options);
    } else {
      yield* scanForward(input, options);
    }
  } finally {
    await input.close();
  }
}

/** Objects are handed on in arrays of about this many, so that they die young and cost the collector little. */
export const OBJECTS_PER_BATCH = 512;
