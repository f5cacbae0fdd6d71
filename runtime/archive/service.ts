import { Archive } from '../../generated/archive.js';
import { serve } from '../core/service.js';
import type { Kept, Session } from '../core/session.js';
import { counted } from '../core/wording.js';
import { addCall, closed, RULES } from './builder.js';
import { runCommand } from './command.js';
import { checkSupported } from './local/support.js';
import type { ArchivePlan, Fields } from './plan.js';
import { appendToScript } from './script.js';
import { statementsOf } from './statements.js';

const HOUR = 3_600_000;

export const service = serve(Archive, {
  rules: RULES,

  async process(call, { session }) {
    const run = session.keep(openRun);
    if (call.function !== 'CLOSE') {
      const plan = addCall(run.plan, call as Fields);
      if (!session.node.archive) checkSupported(session, plan);
      run.plan = plan;
      return {};
    }
    // However it ends, the run is over, and the next call begins another.
    const plan = closed(run.plan);
    run.plan = undefined;
    return { saveId: await execute(session, plan) };
  },
});

/** The calls of a client add up here until CLOSE. */
function openRun(): Kept & { plan: ArchivePlan | undefined } {
  return {
    plan: undefined,
    close() {
      return (
        this.plan &&
        `ARCHIVE: logoff came before CLOSE, so ${counted(this.plan.steps.length, 'statement')} did not run.`
      );
    },
  };
}

async function execute(session: Session, plan: ArchivePlan): Promise<string | undefined> {
  const { archive } = session.node;
  if (!archive) return (await import('./local/runner.js')).runLocally(session, plan);
  if ('script' in archive) await appendToScript(archive.script, statementsOf(plan));
  else await runCommand(archive.command, archive.timeout ?? HOUR, statementsOf(plan), session.log);
  return undefined;
}
