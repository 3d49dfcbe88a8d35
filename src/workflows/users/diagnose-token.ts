// "Why was this token refused?" A node tells its client only a trace id.
import { SynchronizerConnectivityService } from '#proto/admin-participant';
import { CommandSubmissionService, StateService } from '#proto/ledger';
import { UserManagementService } from '#proto/ledger-admin';
import { Channel, type Api, type Participant } from '../../core/client';
import { isRpcError } from '../../core/canton/rpc-error';
import {
  checkToken,
  likelyCause,
  type Finding,
  type TokenPolicy,
} from '../../core/crypto/tokens/check';
import { bareToken, MAX_TOKEN_LENGTH } from '../../core/crypto/tokens/claims';
import { inputError } from '../../core/base/errors';
import type { Task } from '../../core/base/task';
import { allows, rightInWords, type UserRight } from './rights';
import { getUser } from './users';

/** What the token is meant to do. */
export interface TokenUse {
  api?: Api;
  actAs?: string[];
  readAs?: string[];
  admin?: boolean;
}

export interface TokenDiagnosis {
  /** The node's own answer to harmless calls with the token. */
  accepted: boolean;
  status?: string;
  traceId?: string;
  summary: string;
  findings: Finding[];
  /** What the node logged under the trace id, where its log is kept here. */
  logLines?: string[];
}

const needsOf = ({ actAs = [], readAs = [], admin }: TokenUse): UserRight[] => [
  ...actAs.map((party) => ({ kind: 'actAs' as const, party })),
  ...readAs.map((party) => ({ kind: 'readAs' as const, party })),
  ...(admin ? [{ kind: 'admin' as const }] : []),
];

async function userFindings(
  participant: Participant,
  userId: string,
  use: TokenUse,
  task: Task,
): Promise<Finding[]> {
  const about = (outcome: Finding['outcome'], message: string): Finding => ({
    check: 'user',
    outcome,
    message,
  });
  const name = JSON.stringify(userId.slice(0, 130));
  const unknown = [about('failed', `${participant.name} has no user ${name}. Create it.`)];
  // An empty id would ask for the user of this connection.
  if (!userId) return unknown;
  try {
    const { deactivated, rights } = await getUser(participant, userId, task);
    if (deactivated) return [about('failed', `The user ${name} is deactivated.`)];
    const judged = needsOf(use).map((need): Finding => {
      const [outcome, may] = allows(rights, need)
        ? (['passed', 'may'] as const)
        : (['failed', 'may not'] as const);
      return { check: 'rights', outcome, message: `The user ${may} ${rightInWords(need)}.` };
    });
    return [about('passed', `The user ${name} exists.`), ...judged];
  } catch (error) {
    if (isRpcError(error, 'USER_NOT_FOUND', 'INVALID_ARGUMENT')) return unknown;
    if (!isRpcError(error, 'PERMISSION_DENIED', 'UNAUTHENTICATED')) throw error;
    return [about('unknown', `This connection may not look up the user ${name}.`)];
  }
}

async function tryCalls(channel: Channel, use: TokenUse, task: Task): Promise<void> {
  if (use.api === 'admin') {
    await channel.service(SynchronizerConnectivityService).listConnectedSynchronizers({}, task);
    return;
  }
  await channel.service(StateService).getLedgerEnd({}, task);
  if (use.admin) await channel.service(UserManagementService).listUsers({ pageSize: 1 }, task);
  const { actAs = [], readAs = [] } = use;
  if (actAs.length + readAs.length === 0) return;
  // Rights are checked first; then a submission without commands is refused as invalid.
  await channel
    .service(CommandSubmissionService)
    .submit({ commands: { actAs, readAs } }, task)
    .catch((error: unknown) => {
      if (!isRpcError(error, 'INVALID_ARGUMENT')) throw error;
    });
}

export async function diagnoseToken(
  participant: Participant,
  text: string,
  policy: TokenPolicy,
  { use = {}, ...task }: Task & { use?: TokenUse } = {},
): Promise<TokenDiagnosis> {
  const token = bareToken(text);
  if (token.length > MAX_TOKEN_LENGTH) {
    throw inputError('The token is larger than the limit of 32 KiB.', 'Give a single token.');
  }
  const forAdmin = use.api === 'admin';
  const applied = forAdmin
    ? { ...policy, audience: policy.privilegedAudience, scope: undefined }
    : policy;
  const { findings, userId, privileged } = await checkToken(token, applied);
  if (userId !== undefined && !privileged && !forAdmin) {
    findings.push(...(await userFindings(participant, userId, use, task)));
  }

  const { address, credentials } = forAdmin ? participant.admin : participant.ledger;
  const channel = new Channel(address, {
    tls: credentials.tls,
    tokens: { token: async () => token },
  });
  const cause = findings.find(({ outcome }) => outcome === 'failed')?.message;
  try {
    await tryCalls(channel, use, task);
    const despite = cause
      ? ' It may ask for no token at all, or be set up otherwise than assumed.'
      : '';
    return {
      accepted: true,
      summary: `${participant.name} accepts the token.${despite}`,
      findings,
    };
  } catch (error) {
    if (!isRpcError(error, 'UNAUTHENTICATED', 'PERMISSION_DENIED')) throw error;
    const why =
      likelyCause(findings) ??
      "No check here finds the cause; the node's log has it, under the trace id.";
    const { status, traceId } = error.rejection;
    return {
      accepted: false,
      status,
      traceId,
      summary: `${participant.name} refuses the token. ${why}`,
      findings,
    };
  } finally {
    channel.close();
  }
}
