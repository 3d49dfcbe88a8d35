// What a user asks for. It holds no secret, so it may be committed in canton-workbench.json.
import { resolve } from 'node:path';
import * as z from 'zod/mini';
import { TOKEN_ALGORITHMS } from '../../core/crypto/tokens/claims';
import { looksSecret } from '../../core/base/secrets';
import { KIND_NAMES, NAME_PATTERN, NAME_RULE } from './names';
import { described, validated } from './validate';

const MAX_PARTICIPANTS = 16;
const MAX_SYNCHRONIZERS = 8;
const MAX_TOKEN_LIFETIME = 10 * 366 * 86_400;

export const ADDRESS_PATTERN = /^([\w.-]{1,253}|\[[\da-fA-F:.]+\]):\d{1,5}$/;
export const VERSION_PATTERN = /^3\.[4-7](\.\d+(-[\w.-]+)?)?$/;

export const RELEASE_PATTERN = /^\d{1,3}\.\d{1,3}\.\d{1,3}(-[\w.-]{1,80})?$/;

export const option = <Schema extends z.ZodMiniType>(
  text: string,
  schema: Schema,
): z.ZodMiniOptional<Schema> => described(text, z.optional(schema));

const whole = (min: number, max: number): z.ZodMiniInt => z.int().check(z.gte(min), z.lte(max));
export const text = z.string().check(z.minLength(1), z.maxLength(4096));
export const nameSchema = z.string().check(z.regex(NAME_PATTERN, NAME_RULE));
const place = text.check(
  z.refine((name) => !looksSecret(name), 'Name where the secret is kept, not the secret itself'),
);
const variable = text.check(
  z.refine((name) => /^[A-Za-z_]\w{0,127}$/.test(name), "Give the variable's name, without $"),
);
const address = z.string().check(z.regex(ADDRESS_PATTERN, 'Write it as host:port'));

const remoteSchema = z.strictObject({
  participants: z
    .array(
      z.strictObject({
        name: text,
        ledgerApi: described('The gRPC Ledger API, as host:port.', address),
        adminApi: option('The Admin API, as host:port.', address),
        jsonApi: option(
          'The base URL of the JSON Ledger API, to be shown and given to apps.',
          z.url(),
        ),
        validatorApi: option("The base URL of a Splice validator's API.", z.url()),
      }),
    )
    .check(z.minLength(1), z.maxLength(MAX_PARTICIPANTS)),
  synchronizers: option(
    'Admin APIs of synchronizers that you operate. The others are found by asking a participant.',
    z.array(
      z.strictObject({
        alias: text,
        sequencerAdminApi: z.optional(address),
        mediatorAdminApi: z.optional(address),
      }),
    ),
  ),
  tls: option(
    "Connect with TLS. Without caFile, the system's authorities are trusted.",
    z.strictObject({
      caFile: z.optional(text),
      certificateFile: z.optional(text),
      keyFile: z.optional(place),
      serverName: z.optional(text),
    }),
  ),
  tokenFile: option('A file that holds the token. It is read again for each call.', place),
  tokenEnv: option('An environment variable that holds the token.', variable),
  oauth: option(
    'Get tokens with OAuth2 client credentials.',
    z.strictObject({
      tokenUrl: z.url(),
      clientId: text,
      clientSecretEnv: described('An environment variable that holds the client secret.', variable),
      audience: z.optional(text),
      scope: z.optional(text),
    }),
  ),
  userId: option("The ledger user. The token's subject, unless given.", text),
  shared: option('Other people rely on it. True unless given.', z.boolean()),
});

const localnetSchema = z
  .strictObject({
    folder: option("A Splice bundle, cn-quickstart, or LocalNet's own folder.", text),
    release: option(
      'The Splice version. It is downloaded, unless a folder is given.',
      z.string().check(z.regex(RELEASE_PATTERN, 'Give a version such as 0.6.11')),
    ),
    sha256: option(
      "What the download's checksum must be.",
      z.string().check(z.regex(/^[\da-fA-F]{64}$/, 'Give 64 hex digits')),
    ),
    profiles: option(
      'Compose profiles. sv always runs; app-provider and app-user, unless given.',
      z.array(nameSchema).check(z.maxLength(32)),
    ),
    env: option(
      "Variables for LocalNet's Compose files, such as IMAGE_REPO.",
      z.record(z.string().check(z.regex(/^[A-Za-z_]\w*$/)), z.string().check(z.maxLength(4096))),
    ),
    project: option('The Compose project to attach to, where several run.', text),
  })
  .check(
    z.refine(
      ({ folder, release, profiles, env }) => Boolean(folder ?? release) || !(profiles ?? env),
      'Profiles and variables need a folder or a release',
    ),
    z.refine(
      ({ folder, release, sha256 }) => !sha256 || Boolean(release && !folder),
      'A checksum is for a release that is downloaded',
    ),
    z.refine(
      ({ folder, release, project }) => !(project && (folder ?? release)),
      'Give a project to attach to, or a folder or release to run, not both',
    ),
  );

const postgresSchema = z.strictObject({
  image: option('The Postgres image.', text),
  maxConnections: option(
    "Postgres's max_connections. Fits the pools unless given.",
    whole(20, 5000),
  ),
  ingestionParallelism: option("Each participant's indexer's parallel writes.", whole(1, 64)),
  queueSize: option("How many database tasks may wait for a node's pool.", whole(1, 1_000_000)),
  poolSize: option("Each node's storage.parameters.max-connections.", whole(2, 200)),
});

const authSchema = z
  .strictObject({
    algorithm: option('What signs the tokens. HS256 unless given.', z.enum(TOKEN_ALGORITHMS)),
    audience: option('What their aud must hold. https://canton.network.global unless given.', text),
    scope: option('What their scope must hold, in place of an audience.', text),
    secret: option(
      'The HS256 secret, where it is no real one, such as "unsafe". One is made unless given.',
      text,
    ),
    secretEnv: option('An environment variable that holds the HS256 secret.', variable),
    maxTokenLifetime: option(
      'The longest that a token may have left to live, in seconds, or "unlimited". 300 unless given.',
      z.union([whole(10, MAX_TOKEN_LIFETIME), z.literal('unlimited')]),
    ),
    leewaySeconds: option('How far their times may be off.', whole(0, 3600)),
    adminApi: option("Participants' Admin APIs ask for a privileged token.", z.boolean()),
  })
  .check(
    z.refine(
      ({ audience, scope }) => !(audience && scope),
      'Give an audience or a scope, not both',
    ),
    z.refine(
      ({ secret, secretEnv }) => !(secret && secretEnv),
      'Give secret or secretEnv, not both',
    ),
    z.refine(
      ({ secret, secretEnv, algorithm = 'HS256' }) =>
        !(secret ?? secretEnv) || algorithm === 'HS256',
      'Only HS256 has a secret',
    ),
  );

// Canton's limit on a node's name.
const nodeName = z
  .string()
  .check(
    z.regex(
      /^[A-Za-z][\w-]{0,29}$/,
      'Use up to 30 letters, digits, - and _, starting with a letter',
    ),
  );

const listener = (api: string): z.ZodMiniOptional<z.ZodMiniInt> => option(api, whole(1024, 65_535));

const nodePortsSchema = z.strictObject({
  ledgerApi: listener("A participant's gRPC Ledger API."),
  adminApi: listener("A participant's Admin API."),
  jsonApi: listener("A participant's JSON Ledger API."),
  sequencerAdminApi: listener("The Admin API of a synchronizer's sequencer."),
  mediatorAdminApi: listener("The Admin API of a synchronizer's mediator."),
  sequencerPublicApi: listener("The public API of a synchronizer's sequencer, on real Canton."),
});

const tlsSchema = z
  .strictObject({
    certificateFile: option(
      "The server's certificate, before its issuers'. One is made unless given.",
      text,
    ),
    keyFile: option("The certificate's key.", place),
    caFile: option('The authority that signed it, unless it is self-signed or public.', text),
  })
  .check(
    z.refine(
      ({ certificateFile, keyFile, caFile }) =>
        certificateFile ? Boolean(keyFile) : !keyFile && !caFile,
      'Give the certificate and its key together, or no file at all',
    ),
  );

export const settingsSchema = z.strictObject({
  kind: option('What runs. The embedded simulator, unless given.', z.enum(KIND_NAMES)),
  participants: option('How many: participant1, participant2…', whole(1, MAX_PARTICIPANTS)),
  synchronizers: option('How many: synchronizer1, synchronizer2…', whole(1, MAX_SYNCHRONIZERS)),
  participantNames: option(
    'In place of participant1, participant2…',
    z.array(nodeName).check(z.minLength(1), z.maxLength(MAX_PARTICIPANTS)),
  ),
  synchronizerNames: option(
    'In place of synchronizer1, synchronizer2… A name starts the id, and is also the alias unless one is given.',
    z
      .array(z.union([nodeName, z.strictObject({ name: nodeName, alias: nodeName })]))
      .check(z.minLength(1), z.maxLength(MAX_SYNCHRONIZERS)),
  ),
  seed: option(
    "Any text. It makes the embedded ledger's node and party ids the same on every fresh start.",
    text,
  ),
  staticTime: option('Ledger time moves only when it is set.', z.boolean()),
  storage: option(
    'Where data is kept. Files, unless given; memory is lost at each stop.',
    z.enum(['file', 'memory', 'postgres']),
  ),
  version: option(
    'The Canton version, from 3.4 to 3.7.',
    z.string().check(z.regex(VERSION_PATTERN, 'Give 3.4 to 3.7, such as 3.5.19')),
  ),
  protocolVersion: option("Of new synchronizers. Canton's newest, unless given.", whole(34, 37)),
  image: option('The canton-base image, for kind docker.', text),
  cantonHome: option('A folder with bin/canton, for kind local.', text),
  memoryMb: option("The Java heap's limit, in MiB.", whole(256, 262_144)),
  port: option("The first participant's Ledger API port, if it is free.", whole(1024, 65_000)),
  ports: option(
    "Ports by a participant's name or a synchronizer's alias, where they are free.",
    z.record(nodeName, nodePortsSchema),
  ),
  strictPorts: option('Fail where a port is taken, instead of using another.', z.boolean()),
  jsonApi: option(
    "Serve the JSON Ledger API, one port below each participant's. The embedded ledger does unless told not to.",
    z.boolean(),
  ),
  allowedOrigins: option(
    "Web pages, other than on loopback, that may call the embedded ledger's JSON API.",
    z
      .array(
        z
          .string()
          .check(
            z.regex(
              /^https?:\/\/[\w.:[\]-]{1,260}$/,
              'Write it like https://app.example or http://host:3000, with no path',
            ),
          ),
      )
      .check(z.maxLength(64)),
  ),
  config: option(
    'Canton configuration (HOCON), applied last.',
    z.string().check(z.maxLength(65_536)),
  ),
  auth: option('Ask for tokens, which are issued here.', z.union([z.literal(false), authSchema])),
  splice: option(
    "Run Canton Coin, validators and Scan on the embedded ledger, with LocalNet's names, ports and secret.",
    z.boolean(),
  ),
  spliceDars: option(
    "A folder with Splice's DARs, or a Splice bundle, in place of their download.",
    text,
  ),
  tls: option(
    "Serve the embedded ledger's gRPC APIs with TLS.",
    z.union([z.literal(false), tlsSchema]),
  ),
  postgres: option('Settings for storage postgres.', postgresSchema),
  localnet: option('A Splice LocalNet to run. Without it, one that runs is found.', localnetSchema),
  remote: option('Where a network of kind remote is.', remoteSchema),
});

/** Any of a network's fields. */
export type NetworkSettings = z.output<typeof settingsSchema>;
export type AuthSettings = z.output<typeof authSchema>;
export type NodePorts = z.output<typeof nodePortsSchema>;
export type LocalNetSettings = z.output<typeof localnetSchema>;
export type RemoteSettings = z.output<typeof remoteSchema>;

type Defaulted = 'kind' | 'participants' | 'synchronizers' | 'staticTime' | 'storage';

export type NetworkSpec = NetworkSettings &
  Required<Pick<NetworkSettings, Defaulted>> & { name: string };

/** Stored data fits only the values that it was made with. */
export const SHAPE_FIELDS: readonly (keyof NetworkSettings)[] = [
  'kind',
  'participants',
  'synchronizers',
  'staticTime',
  'storage',
  'participantNames',
  'synchronizerNames',
  'seed',
];

/** A setting's value in a sentence. */
export const shownSetting = (value: unknown): string =>
  typeof value === 'string' ? value : (JSON.stringify(value) ?? 'none');

/** At any depth, so that settings compare equal to what was stored of them. */
export const withoutUndefined = <Value extends object>(value: Value): Value =>
  JSON.parse(JSON.stringify(value)) as Value;

export function toSpec(name: string, settings: NetworkSettings): NetworkSpec {
  const given = validated(settingsSchema, withoutUndefined(settings), `The network ${name}`);
  return {
    name,
    kind: 'embedded',
    participants: given.participantNames?.length ?? 1,
    synchronizers: given.synchronizerNames?.length ?? 1,
    staticTime: false,
    storage: 'file',
    ...given,
  };
}

export function settingsOf({ name: _name, ...settings }: NetworkSpec): NetworkSettings {
  return settings;
}

/** A stored network is used from any folder, so the files that it names must not be relative. */
export function withAbsolutePaths(settings: NetworkSettings, folder: string): NetworkSettings {
  const at = (path?: string): string | undefined => path && resolve(folder, path);
  const { cantonHome, localnet, remote, tls } = settings;
  const withFiles = <Files extends z.output<typeof tlsSchema>>(files: Files): Files => ({
    ...files,
    caFile: at(files.caFile),
    certificateFile: at(files.certificateFile),
    keyFile: at(files.keyFile),
  });
  return {
    ...settings,
    cantonHome: at(cantonHome),
    spliceDars: at(settings.spliceDars),
    localnet: localnet && { ...localnet, folder: at(localnet.folder) },
    tls: tls && withFiles(tls),
    remote: remote && {
      ...remote,
      tls: remote.tls && withFiles(remote.tls),
      tokenFile: at(remote.tokenFile),
    },
  };
}

/** `changes` over `base`. Postgres's settings are given one by one, so they are merged too. */
export function merged(base: NetworkSettings, changes: NetworkSettings): NetworkSettings {
  const given = withoutUndefined(changes);
  const postgres = given.postgres ? { ...base.postgres, ...given.postgres } : base.postgres;
  const counts = withoutUndefined({
    participants: given.participantNames?.length,
    synchronizers: given.synchronizerNames?.length,
  });
  return { ...base, ...counts, ...given, postgres };
}
