import type { Network } from '../../core/client';
import { isStandardLibrary } from '../../daml/lf/lookup';
import type { Task } from '../../core/base/task';
import { hintOf } from '../../core/canton/ids';
import { knownParties } from '../../core/client/known-parties';
import { newestOfEach, vettedPackages } from '../packages';

const MAX_PARTIES = 200;

export interface EnvSection {
  title: string;
  values: Record<string, string>;
}

/** Names such as `PARTY_ALICE`; a second of the same name becomes `PARTY_ALICE_2`. */
function named(prefix: string, entries: [name: string, value: string][]): Record<string, string> {
  const values: Record<string, string> = {};
  for (const [name, value] of entries) {
    const base = `${prefix}_${name.toUpperCase().replace(/[^A-Z0-9]+/g, '_')}`;
    let key = base;
    for (let count = 2; key in values; count++) key = `${base}_${count}`;
    values[key] = value;
  }
  return values;
}

/** What an app needs to talk to one participant. It holds a token, where the network takes one. */
export async function appEnvironment(
  network: Network,
  participantName?: string,
  task: Task = {},
): Promise<EnvSection[]> {
  const participant = network.participant(participantName);
  const endpoints = network.endpoints.participants[network.participants.indexOf(participant)];
  const { tls, tokens } = participant.ledger.credentials;
  const [token, parties, packages] = await Promise.all([
    tokens?.lasting?.() ?? tokens?.token(),
    knownParties(participant, task),
    vettedPackages(participant, task),
  ]);
  const [, host, port] = /^(.*):(\d+)$/.exec(endpoints.ledgerApi) ?? [];
  const connection = {
    LEDGER_API: endpoints.ledgerApi,
    LEDGER_HOST: host,
    LEDGER_PORT: port,
    LEDGER_TLS: String(tls !== undefined),
    LEDGER_CA_FILE: network.endpoints.tls?.caFile,
    LEDGER_SERVER_NAME: tls?.serverName,
    LEDGER_USER_ID: participant.userId,
    JSON_API: endpoints.jsonApi,
    ADMIN_API: endpoints.adminApi,
    VALIDATOR_API: endpoints.validatorApi,
    SCAN_API: network.endpoints.scanApi,
    SYNCHRONIZER_ID: network.synchronizers[0]?.id,
  };
  const given = Object.entries(connection).filter((entry): entry is [string, string] =>
    Boolean(entry[1]),
  );
  const hosted = parties.filter((each) => each.hosted).slice(0, MAX_PARTIES);
  const own = newestOfEach(packages).filter(
    ({ packageName }) => packageName && !isStandardLibrary(packageName),
  );
  const sections: EnvSection[] = [
    { title: `${participant.name} of ${network.name}`, values: Object.fromEntries(given) },
    {
      title: 'A secret, and it expires: do not commit this file',
      values: token ? { LEDGER_TOKEN: token } : {},
    },
    {
      title: 'Parties',
      values: named(
        'PARTY',
        hosted.map(({ party }) => [hintOf(party), party]),
      ),
    },
    {
      title: 'The newest vetted version of each package',
      values: named(
        'PACKAGE',
        own.map((pkg) => [pkg.packageName, pkg.packageId]),
      ),
    },
  ];
  return sections.filter(({ values }) => Object.keys(values).length > 0);
}

/** Single quotes mean the same to a shell and to dotenv, but neither can hold one inside them. */
const quoted = (value: string): string =>
  /^[\w.:/@+-]*$/.test(value)
    ? value
    : `'${value.replace(/['\p{Cc}]/gu, (c) => `%${c.charCodeAt(0).toString(16).padStart(2, '0')}`)}'`;

export const envText = (sections: EnvSection[]): string =>
  sections
    .map(({ title, values }) =>
      [
        `# ${title.replace(/\s/g, ' ')}`,
        ...Object.entries(values).map(([key, value]) => `${key}=${quoted(value)}`),
      ].join('\n'),
    )
    .join('\n\n');
