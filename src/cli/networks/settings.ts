import { inputError } from '../../core/base/errors';
import { parseSpan, SECOND } from '../../core/base/time';
import type { AuthSettings, NetworkSettings, RemoteSettings } from '../../networks/records/spec';
import { note } from '../shared/output';
import { localnetFrom } from './localnet-settings';
import { nodeSettingsFrom } from './node-settings';
import type { SettingsOptions } from './settings-options';

const anyGiven = (values: object): boolean =>
  Object.values(values).some((value) => value !== undefined);

function oauthFrom(options: SettingsOptions): RemoteSettings['oauth'] {
  const { oauthUrl: tokenUrl, clientId, clientSecretEnv, audience, scope } = options;
  if (!anyGiven({ tokenUrl, clientId, clientSecretEnv })) return undefined;
  if (tokenUrl && clientId && clientSecretEnv)
    return { tokenUrl, clientId, clientSecretEnv, audience, scope };
  throw inputError(
    'OAuth2 needs --oauth-url, --client-id and --client-secret-env.',
    'Give all three.',
  );
}

const lifetimeFrom = (span?: string): AuthSettings['maxTokenLifetime'] =>
  span === undefined || span === 'unlimited' ? span : Number(parseSpan(span) / SECOND);

function authFrom(options: SettingsOptions): NetworkSettings['auth'] {
  const { auth, audience, scope, leeway: leewaySeconds, adminAuth: adminApi } = options;
  const { secret, secretEnv } = options;
  const maxTokenLifetime = lifetimeFrom(options.maxTokenLifetime);
  const details = {
    secret,
    secretEnv,
    maxTokenLifetime,
    leewaySeconds,
    adminApi,
    ...(!options.oauthUrl && { audience, scope }),
  };
  if (auth) return { algorithm: auth === true ? undefined : auth, ...details };
  if (!anyGiven(details)) return auth;
  throw inputError(
    'The options for tokens need something that issues them.',
    'Add --auth or --oauth-url.',
  );
}

/** With an address, the same options say how to reach it. */
function servedTlsFrom(options: SettingsOptions): NetworkSettings['tls'] {
  const { ledgerApi, tls, caFile, certificateFile, keyFile } = options;
  const files = { caFile, certificateFile, keyFile };
  if (ledgerApi) return undefined;
  return tls || anyGiven(files) ? files : tls;
}

function remoteFrom(options: SettingsOptions): RemoteSettings | undefined {
  const { ledgerApi, adminApi, validatorApi, caFile, certificateFile, keyFile, serverName } =
    options;
  const files = { caFile, certificateFile, keyFile, serverName };
  const tls = options.tls || anyGiven(files) ? files : undefined;
  const access = {
    tls,
    tokenFile: options.tokenFile,
    tokenEnv: options.tokenEnv,
    oauth: oauthFrom(options),
    userId: options.user,
  };
  if (!ledgerApi) {
    if (!anyGiven({ ...access, tls: serverName, adminApi, validatorApi })) return undefined;
    throw inputError('The options of a remote network go with its address.', 'Add --ledger-api.');
  }
  if ([adminApi, validatorApi].some((given = []) => given.length > ledgerApi.length)) {
    note(
      'warning: There are more --admin-api or --validator-api than --ledger-api, so the last are not used.',
    );
  }
  const participants = ledgerApi.map((address, index) => ({
    name: `participant${index + 1}`,
    ledgerApi: address,
    adminApi: adminApi?.[index],
    validatorApi: validatorApi?.[index],
  }));
  return { participants, ...access };
}

async function configFrom(file: string): Promise<string> {
  const { readConfigFile } = await import('../../networks/kinds/canton/config-includes');
  return readConfigFile(file, (warning) => note(`warning: ${warning}`));
}

export async function settingsFrom(options: SettingsOptions): Promise<NetworkSettings> {
  const { withAbsolutePaths } = await import('../../networks/records/spec');
  const { participants, synchronizers, staticTime, storage, protocolVersion, image } = options;
  const { cantonHome, port, jsonApi, poolSize, ingestionParallelism, queueSize, maxConnections } =
    options;
  const postgres = { poolSize, ingestionParallelism, queueSize, maxConnections };
  const remote = remoteFrom(options);
  const localnet = localnetFrom(options);
  const settings = {
    kind: options.kind ?? (remote && 'remote') ?? (localnet && 'localnet'),
    localnet,
    ...{ participants, synchronizers, staticTime, storage, protocolVersion, image },
    ...{ cantonHome, port, jsonApi, remote },
    splice: options.splice,
    spliceDars: options.spliceDars,
    ...nodeSettingsFrom(options),
    allowedOrigins: options.allowOrigin,
    auth: authFrom(options),
    tls: servedTlsFrom(options),
    version: options.cantonVersion,
    memoryMb: options.memory,
    config: options.config === undefined ? undefined : await configFrom(options.config),
    postgres: anyGiven(postgres) ? postgres : undefined,
  };
  return withAbsolutePaths(settings, process.cwd());
}
