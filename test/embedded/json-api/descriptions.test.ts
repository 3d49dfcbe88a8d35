// What /docs/openapi and /docs/asyncapi describe, beside what Canton's describe.
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { patiently, send } from '../../support/json-api';
import { onEveryLedger } from '../../support/ledgers';
import { expectAsRecorded } from './transcript';

/** The members of each object that a schema reaches, by the path to it. */
function membersOf(document, schema, path: string, seen: Map<string, string>) {
  const named = schema.$ref ?? schema.allOf?.[0].$ref;
  if (named)
    return membersOf(document, document.components.schemas[named.split('/').at(-1)], path, seen);
  const inner = schema.items ?? schema.additionalProperties;
  if (typeof inner === 'object') return membersOf(document, inner, path, seen);
  const properties = Object.assign(
    {},
    ...(schema.oneOf ?? [schema]).map((each) => each.properties),
  );
  const names = Object.keys(properties)
    .filter((name) => name !== 'unknownFields')
    .sort();
  if (names.length > 0 && ![...seen.values()].includes(names.join(' ')))
    seen.set(path, names.join(' '));
  for (const name of names) membersOf(document, properties[name], `${path}.${name}`, seen);
}

/** Canton 3.5 lacks them. */
const NEWER = / ?\b(CanActAsAnyParty|protocolVersion)\b/;

onEveryLedger('the descriptions', (network, kind) => {
  const described = async (name: string) =>
    parse(
      (
        await patiently(() =>
          send(network().endpoints.participants[0].jsonApi!, `GET /docs/${name}`),
        )
      ).text,
    );

  test('have the same operations, parameters and members', async () => {
    const document = await described('openapi');
    const operations = Object.entries<object>(document.paths)
      .flatMap(([path, verbs]) =>
        Object.entries(verbs).map(([verb, each]) => [`${verb} ${path}`, each]),
      )
      .sort(([a], [b]) => (a < b ? -1 : 1));
    expect(operations).toHaveLength(67);
    const seen = new Map<string, string>();
    const outlines = operations.map(
      ([name, { deprecated, parameters = [], requestBody, responses }]) => {
        for (const [part, body] of Object.entries({
          request: requestBody,
          response: responses[200],
        })) {
          const schema = body?.content?.['application/json']?.schema;
          if (schema) membersOf(document, schema, `${name} ${part}`, seen);
        }
        const listed = parameters
          .map((each) => `${each.in}:${each.name}${each.required ? '!' : ''}`)
          .sort();
        return [
          name,
          [
            deprecated ? 'deprecated' : 'current',
            ...Object.keys(requestBody?.content ?? {}),
            ...listed,
          ].join(' '),
        ];
      },
    );
    // Canton's schema of a single update also allows a checkpoint, which it never is.
    const compared = [...seen].filter(([path]) => !path.endsWith('response.updates.update'));
    const members = compared.map(([path, names]) => [path, names.replace(NEWER, '')]);
    expectAsRecorded('operations.txt', kind, [...outlines, ...members]);
  });

  test('have the same websockets', async () => {
    expect(Object.keys((await described('asyncapi')).channels).sort()).toEqual([
      '/v2/commands/command-completions',
      '/v2/commands/completions',
      '/v2/state/active-contracts',
      '/v2/updates',
      '/v2/updates/flats',
      '/v2/updates/trees',
    ]);
  });
});
