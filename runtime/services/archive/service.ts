import { Archive } from '../../../generated/archive.js';
import { serve, type Service } from '../../core/service.js';
import type { Kept, Session } from '../../core/session.js';
import { counted } from '../../core/wording.js';
import { addCall, checkNames, planToClose, RULES } from './builder.js';
import { runCommand } from './command.js';
import { checkSupported } from './local/support.js';
import type { ArchivePlan, Fields } from './plan.js';
import { Refusals } from './refusals.js';
import { appendToScript } from './script.js';
import { DEFAULT_COMMAND_TIMEOUT } from './settings.js';
import { statementsOf } from './statements.js';

export const service: Service = {
  ...serve(Archive, {
    rules: RULES,
    async process(call, { session }) {
      const run = session.keep(openRun);
      if (call.function === 'CLOSE') return { saveId: await execute(session, planToClose(run.end())) };
      run.add(call as Fields);
      return {};
    },
  }),
  guard: {
    check: checkNames,
    noteRefused: (request, session) => session.keep(openRun).noteRefused(request),
  },
};

function openRun(session: Session): OpenRun {
  return new OpenRun(session);
}

/** The calls of a client add up here until CLOSE. */
class OpenRun implements Kept {
  readonly #session: Session;
  #plan: ArchivePlan | undefined;
  #refusals = new Refusals();

  constructor(session: Session) {
    this.#session = session;
  }

  add(call: Fields): void {
    try {
      const plan = addCall(this.#plan, call);
      if (!this.#session.node.archive) checkSupported(this.#session, plan);
      this.#refusals.noteAccepted(this.#plan, call);
      this.#plan = plan;
    } catch (error) {
      this.noteRefused(call);
      throw error;
    }
  }

  noteRefused(request: unknown): void {
    this.#refusals.noteRefused(this.#plan, request);
  }

  /** Gives the plan. However that fares, the run is over, and the next call begins another. */
  end(): ArchivePlan | undefined {
    const plan = this.#plan;
    this.#plan = undefined;
    this.#refusals = new Refusals();
    return plan;
  }

  close(): string | undefined {
    if (!this.#plan) return undefined;
    return `ARCHIVE: logoff came before CLOSE, so ${counted(this.#plan.steps.length, 'statement')} did not run.`;
  }
}

async function execute(session: Session, plan: ArchivePlan): Promise<string | undefined> {
  const { archive } = session.node;
  if (!archive) return (await import('./local/runner.js')).runLocally(session, plan);
  if ('script' in archive) await appendToScript(archive.script, statementsOf(plan));
  else await runCommand(archive.command, archive.timeout ?? DEFAULT_COMMAND_TIMEOUT, statementsOf(plan), session.log);
  return undefined;
}
