import { Option, type Command } from 'commander';
import { TOKEN_ALGORITHMS } from '../../core/crypto/tokens/claims';
import { inputError, WorkbenchError } from '../../core/base/errors';
import type { NetworkManager } from '../../networks/manager/manager';
import { KIND_NAMES, type KindName } from '../../networks/records/names';
import type { AuthSettings, NetworkSettings, RemoteSettings } from '../../networks/records/spec';
import { count, repeated, type GlobalOptions } from '../shared/action';
import { note } from '../shared/output';
import { localnetFrom, type LocalNetOptions } from './localnet-settings';
import { nodeSettingsFrom, type NodeOptions } from './node-settings';
import { projectNetwork } from '../shared/project';
import { parseSpan, SECOND } from '../../core/base/time';

export interface SettingsOptions extends LocalNetOptions, NodeOptions {
  kind?: KindName;
  participants?: number;
  synchronizers?: number;
  staticTime?: boolean;
  storage?: NetworkSettings['storage'];
  cantonVersion?: string;
  protocolVersion?: number;
  image?: string;
  cantonHome?: string;
  memory?: number;
  port?: number;
  jsonApi?: boolean;
  allowOrigin?: string[];
  config?: string;
  poolSize?: number;
  ingestionParallelism?: number;
  queueSize?: number;
  maxConnections?: number;
  ledgerApi?: string[];
  adminApi?: string[];
  validatorApi?: string[];
  tls?: boolean;
  caFile?: string;
  certificateFile?: string;
  keyFile?: string;
  serverName?: string;
  tokenFile?: string;
  tokenEnv?: string;
  user?: string;
  auth?: boolean | AuthSettings['algorithm'];
  audience?: string;
  scope?: string;
  secret?: string;
  secretEnv?: string;
  maxTokenLifetime?: string;
  leeway?: number;
  adminAuth?: boolean;
  oauthUrl?: string;
  clientId?: string;
  clientSecretEnv?: string;
}

export const settingsOptions = (command: Command): Command =>
  command
    .addOption(new Option('--kind <kind>', 'what runs; embedded unless given').choices(KIND_NAMES))
    .option('--participants <n>', 'how many participants', count)
    .option('--synchronizers <n>', 'how many synchronizers', count)
    .option('--participant-name <name>', 'in place of participant1; repeat for more', repeated)
    .option(
      '--synchronizer-name <name[=alias]>',
      'in place of synchronizer1; repeat for more',
      repeated,
    )
    .option('--seed <text>', "makes the embedded ledger's ids the same on every fresh start")
    .option('--static-time', 'ledger time moves only when it is set')
    .option('--no-static-time', 'go back to the wall clock')
    .addOption(
      new Option('--storage <where>', 'file unless given').choices(['file', 'memory', 'postgres']),
    )
    .option('--port <port>', 'the first Ledger API port, if it is free', count)
    .option(
      '--node-port <node.api=port>',
      'such as participant1.jsonApi=7575; repeat for more',
      repeated,
    )
    .option('--strict-ports', 'fail where a port is taken')
    .option('--no-strict-ports', 'use another port instead')
    .option('--json-api', 'serve the JSON Ledger API; the embedded ledger does by default')
    .option('--no-json-api', 'do not serve it')
    .option(
      '--allow-origin <origin>',
      'a web page, not on loopback, that may call it; repeat for more',
      repeated,
    )
    .optionsGroup('Tokens:')
    .addOption(
      new Option('--auth [algorithm]', 'ask for tokens, which are issued here').choices(
        TOKEN_ALGORITHMS,
      ),
    )
    .option('--no-auth', 'no longer ask for them')
    .option('--audience <aud>', "the tokens' audience")
    .option('--scope <scope>', "the tokens' scope")
    .option('--secret <text>', 'the HS256 secret, where it is no real one, such as unsafe')
    .option('--secret-env <name>', 'an environment variable that holds the HS256 secret')
    .option('--max-token-lifetime <span>', 'such as 12h, or unlimited; 5m unless given')
    .option('--leeway <seconds>', "how far the tokens' times may be off", count)
    .option('--admin-auth', "participants' Admin APIs ask for a privileged token")
    .optionsGroup('Real Canton (docker, local):')
    .option('--canton-version <version>', 'from 3.4 to 3.7, such as 3.5.19')
    .option('--protocol-version <n>', 'of new synchronizers', count)
    .option('--image <image>', 'the canton-base image')
    .option('--canton-home <folder>', 'a folder with bin/canton')
    .option('--memory <MiB>', "the Java heap's limit", count)
    .option('--config <file>', 'Canton configuration, applied last')
    .optionsGroup('Postgres:')
    .option('--pool-size <n>', "each node's connections", count)
    .option('--ingestion-parallelism <n>', "each indexer's parallel writes", count)
    .option('--queue-size <n>', 'tasks that may wait for a pool', count)
    .option('--max-connections <n>', "Postgres's max_connections", count)
    .optionsGroup('Splice LocalNet (one that runs is found, unless a folder or release is given):')
    .option('--localnet-folder <folder>', "a Splice bundle, cn-quickstart, or LocalNet's folder")
    .option('--release <version>', 'the Splice version; downloaded, unless a folder is given')
    .option('--sha256 <hex>', "what the download's checksum must be")
    .option('--profile <name>', 'a Compose profile; repeat for more', repeated)
    .option('--compose-env <NAME=value>', 'a variable for its files; repeat for more', repeated)
    .option('--compose-project <name>', 'the one to attach to, where several run')
    .optionsGroup('Remote:')
    .option('--ledger-api <host:port>', "a participant's Ledger API; repeat for more", repeated)
    .option('--admin-api <host:port>', 'its Admin API, in the same order', repeated)
    .option('--validator-api <url>', "its Splice validator's API, in the same order", repeated)
    .option('--tls', 'connect with TLS')
    .option('--ca-file <pem>', "the authority to trust, instead of the system's")
    .option('--certificate-file <pem>', 'a client certificate')
    .option('--key-file <pem>', "the client certificate's key")
    .option('--server-name <name>', "the name in the server's certificate")
    .option('--token-file <file>', 'a file that holds the token')
    .option('--token-env <name>', 'an environment variable that holds the token')
    .option('--oauth-url <url>', 'get tokens there, with OAuth2 client credentials')
    .option('--client-id <id>', 'the OAuth2 client')
    .option('--client-secret-env <name>', 'an environment variable that holds its secret')
    .option('--user <id>', "the ledger user; the token's subject unless given");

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
    if (!anyGiven({ ...access, adminApi, validatorApi })) return undefined;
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
    ...nodeSettingsFrom(options),
    allowedOrigins: options.allowOrigin,
    auth: authFrom(options),
    version: options.cantonVersion,
    memoryMb: options.memory,
    config: options.config === undefined ? undefined : await configFrom(options.config),
    postgres: anyGiven(postgres) ? postgres : undefined,
  };
  return withAbsolutePaths(settings, process.cwd());
}

/** The network that an argument or `--network` names, or the one that is meant without. */
export async function targetOf(
  manager: NetworkManager,
  options: GlobalOptions,
  name?: string,
): Promise<string> {
  const target =
    name ??
    options.network ??
    (await projectNetwork(manager, options)) ??
    (await manager.implied());
  if (target !== undefined) return target;
  throw new WorkbenchError('There is no network yet.', {
    code: 'NO_NETWORK',
    wayOut: 'Start one with `up`.',
  });
}
