import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { inputError } from '../../../core/base/errors';
import { readTextInput, writeOutput } from '../../../core/base/files';
import { toJsonText } from '../../../core/base/json';
import { parseSpan, SECOND } from '../../../core/base/time';
import type { Network } from '../../../core/client';
import { renewingTokens } from '../../../core/client/tokens';
import { checkToken } from '../../../core/crypto/tokens/check';
import { expiryOf, MAX_TOKEN_LENGTH } from '../../../core/crypto/tokens/claims';
import { Issuer } from '../../../networks/auth/issuer';
import { jwksOf, serveJwks } from '../../../networks/auth/jwks-server';
import { connectToRemote } from '../../../networks/kinds/remote/kind';
import { whyRefused } from '../../../networks/manager/why-refused';
import { resolveParty } from '../../../workflows/parties';
import type { Action } from '../../shared/action';
import { networkManager, targetOf } from '../../shared/open-network';
import { indent, note, table } from '../../shared/output';
import type { GlobalOptions } from '../../shared/program';
import type * as commands from './commands';

const MARKS = { passed: '✓', failed: '✗', unknown: '?' };

async function issuerOf(options: GlobalOptions): Promise<Issuer> {
  const manager = await networkManager();
  return Issuer.require(await manager.get(await targetOf(manager, options)));
}

export const mint: Action<typeof commands.mint> = async ({ options, signal }, user) => {
  const { privileged, audience, scope, validFor, renewInto } = options;
  const issuer = await issuerOf(options);
  const lifetimeSeconds = validFor === undefined ? undefined : Number(parseSpan(validFor) / SECOND);
  const tokens = renewingTokens(() =>
    issuer.mint({ user, privileged, audience, scope, lifetimeSeconds }),
  );
  const { findings } = await checkToken(await tokens.token(), issuer.policy);
  for (const { outcome, message } of findings) {
    if (outcome === 'failed') note(`warning: The network will refuse this token. ${message}`);
  }
  if (!renewInto) {
    const token = await tokens.token();
    return { json: { token, expiresAt: (expiryOf(token) ?? 0) / 1000 }, text: token };
  }
  note(`Keeping a valid token in ${renewInto}. Ctrl+C ends it.`);
  for (
    let written = '';
    !signal.aborted;
    await sleep(1000, undefined, { signal }).catch(() => {})
  ) {
    const token = await tokens.token();
    if (token !== written) await writeOutput(renewInto, (written = token), 0o600);
  }
  return { json: { file: renewInto }, text: '' };
};

/** A remote network that refused its token is not running, and is the one to ask why. */
async function networkToAsk(options: GlobalOptions): Promise<Network> {
  const manager = await networkManager();
  const instance = await manager.get(await targetOf(manager, options));
  const isUnconnected = instance.spec.kind === 'remote' && instance.record.phase !== 'running';
  return isUnconnected ? connectToRemote(instance) : manager.open(instance.spec.name);
}

export const check: Action<typeof commands.check> = async ({ options, signal }, file) => {
  const token = await readTextInput(file, 2 * MAX_TOKEN_LENGTH);
  if (!token.trim()) throw inputError(`${file} is empty.`, 'Give a file that holds the token.');
  const network = await networkToAsk(options);
  try {
    const participant = network.participant(options.participant);
    const resolve = (names: string[] = []): Promise<string[]> =>
      Promise.all(names.map((name) => resolveParty(network, name, { signal })));
    const use = {
      api: options.adminApi ? ('admin' as const) : undefined,
      actAs: await resolve(options.actAs),
      readAs: await resolve(options.readAs),
      admin: options.admin,
    };
    const assumed = { audience: options.audience, scope: options.scope };
    const managed = await (await networkManager()).get(network.name);
    const diagnosis = await whyRefused(managed, participant, token, { use, assumed, signal });
    const { accepted, summary, findings, traceId, logLines = [] } = diagnosis;
    const rows = findings.map(({ outcome, check, message }) => [MARKS[outcome], check, message]);
    const log = traceId ? [`Trace id ${traceId}`, ...logLines.map(indent)] : [];
    return { json: diagnosis, text: [summary, table(rows), ...log].join('\n'), ok: accepted };
  } finally {
    network.close();
  }
};

export const jwks: Action<typeof commands.jwks> = async ({ options, signal }) => {
  const issuer = await issuerOf(options);
  const json = jwksOf(issuer);
  if (options.serve === undefined) return { json, text: toJsonText(json, 2) };
  const server = await serveJwks(issuer, options.serve);
  note(`Serving ${server.url}. Ctrl+C ends it.`);
  if (!signal.aborted) await once(signal, 'abort');
  server.close();
  return { json, text: '' };
};
