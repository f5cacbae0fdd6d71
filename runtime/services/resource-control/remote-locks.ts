import type { Continuity, TrackedAction, Tracker } from '../../core/continuity.js';
import { isRecord } from '../../core/criteria.js';
import { trimBlanks } from '../../core/domain.js';
import { quoted } from '../../core/wording.js';
import { lostLocks } from './resource.js';

export const continuity: Continuity = { track: () => new RemoteLocks() };

/** What a client holds on a far side through ENQ-USE. That side cannot tell of a loss, since it ends with the connection. */
class RemoteLocks implements Tracker {
  /** The name of each resource, by its identity. */
  readonly #held = new Map<string, string>();

  begin(request: unknown): TrackedAction {
    return {
      end: (outcome) => {
        if (outcome === 'done') this.#note(request);
      },
    };
  }

  /** The call has succeeded, and so is valid. */
  #note(request: unknown): void {
    if (!isRecord(request)) return;
    const textOf = (value: unknown): string => (typeof value === 'string' ? trimBlanks(value) : '');
    const length = Number(request.rnameLength);
    const rname = trimBlanks(Array.from(textOf(request.rname)).slice(0, length).join(''));
    const scope = (textOf(request.scope) || 'SYSTEM').replace('RESERVE', 'SYSTEMS');
    const identity = JSON.stringify([textOf(request.qname), rname, length, scope]);
    const action = textOf(request.function);
    if (action === 'ENQ-USE') this.#held.set(identity, `${textOf(request.qname)} ${quoted(rname)}`);
    if (action === 'DEQ') this.#held.delete(identity);
  }

  isHolding(): boolean {
    return this.#held.size > 0;
  }

  noteBreak(): string | undefined {
    const names = [...this.#held.values()];
    this.#held.clear();
    return names.length > 0 ? lostLocks('So', names) : undefined;
  }
}
