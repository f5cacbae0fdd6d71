// Decides who the client is, and which node it gets.
import { openClient } from '../../client/logon.js';
import { systemNamed } from '../../core/system.js';
import { messageOf, quoted } from '../../core/wording.js';
import { LOGON_REFUSED, PROTOCOL_VERSION } from '../protocol.js';
import { settingsOf, type LogonFlags } from '../../cli/logons.js';
import type { UserExports } from '../../cli/modules.js';
import { allViews } from '../../cli/names.js';
import { Refusal, type Notify, type Params } from '../methods.js';
import { ServedLogon } from './served-logon.js';

/** Of all that the client sends, only its user and job name are taken, and only if no flag fixes them. */
export function logOn(
  params: Params<'logon'>,
  flags: LogonFlags,
  { views, services }: UserExports,
  notify: Notify,
): ServedLogon {
  try {
    const { protocol, system, user, jobName } = params;
    if (protocol !== PROTOCOL_VERSION) {
      throw new Error(
        `It speaks protocol ${PROTOCOL_VERSION}, and the client ${protocol}. Install the same release on both sides.`,
      );
    }
    const log = (message: string): void => notify('log', { message });
    const settings = {
      ...settingsOf(flags),
      user: flags.user ?? user,
      jobName: flags.jobName ?? jobName,
      services,
      log,
    };
    const client = openClient(settings, { isFarSide: true });
    const { os } = client.nodeFor({});
    if (typeof system !== 'string' || systemNamed(system) !== os) {
      throw new Error(
        `It runs ${os}, and the client takes it for ${quoted(system)}. Give the node the same os on both sides.`,
      );
    }
    return new ServedLogon(client, allViews(views), notify);
  } catch (error) {
    throw new Refusal(LOGON_REFUSED, messageOf(error));
  }
}
