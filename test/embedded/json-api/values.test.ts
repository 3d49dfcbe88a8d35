// Each spelling of each Daml type is sent in a contract, and read back from its event.
import { expect, test } from 'vitest';
import { e, PackageBuilder, t } from '../../../src/daml/builder';
import { uploadDar } from '../../../src/workflows/packages';
import { Stage } from '../../conformance/stage';
import { outcomeOf, patiently, send } from '../../support/json-api';
import { onEveryLedger, unique } from '../../support/ledgers';
import { expectAsRecorded } from './transcript';

const name = unique('spellings');
const pkg = new PackageBuilder({ name });
const main = pkg.module('Main');
const a = t.variable('a');
const colour = main.enum('Colour', ['Red', 'Green']);
const shape = main.variant('Shape', { Dot: t.unit, Line: t.int64, Perhaps: t.optional(t.text) });
const row = main.record('Row', {
  a: t.optional(t.text),
  b: t.bool,
  c: t.optional(t.text),
  d: t.optional(t.text),
});
const twice = main.record('Twice', { a: t.optional(t.optional(t.bool)) });
const box = main.record('Box', { item: t.optional(a) }, ['a']);
const chain = main.variant('Chain', () => ({ End: t.unit, Link: t.apply(chain) }));
const linked = (length: number) =>
  `${'{"tag":"Link","value":'.repeat(length)}{"tag":"End","value":{}}${'}'.repeat(length)}`;

/** The spellings are JSON text, with a space between them. */
const SPELLINGS = {
  Unit: [t.unit, '{} null [] 5 {"a":1}'],
  Bool: [t.bool, 'true "true" 0 null'],
  Int: [
    t.int64,
    '"5" 5 "+5" "-0" "007" "5.0" "" "x" "9223372036854775807" "-9223372036854775808" "9223372036854775808" 9223372036854775807 null',
  ],
  Decimal: [
    t.decimal,
    '"1.5" "1" "1." ".5" "+1.5" "-0.0" "01.50" "1e3" "1E-3" "" "x" "1.00000000001" "1.50000000000" true null ' +
      '"9999999999999999999999999999.9999999999" "10000000000000000000000000000" ' +
      '1.5 100 0 -2.25 1e3 0.001 0.0001 9999999 10000000 12345678.5 0.1234567891 1234567.1234567891 9007199254740993',
  ],
  Whole: [t.numeric(0), '"12" "12.0" "12.5" 12'],
  Text: [t.text, '"" "é😀\\n\\"\\\\" "\\u0000" "\\ud800" 5 null ["a"]'],
  Party: [t.party, '"Someone" "" "é" 5'],
  Date: [
    t.date,
    '"2026-01-31" "0001-01-01" "9999-12-31" "1969-12-31" "0000-12-31" "+10000-01-01" "2026-02-30" "2026-1-1" "2026-01-31T00:00:00Z" 5',
  ],
  Time: [
    t.timestamp,
    '"2026-01-31T12:00:00Z" "2026-01-31T12:00Z" "2026-01-31T12:00:00.5Z" "2026-01-31T12:00:00.120Z" "2026-01-31T12:00:00.000001Z" ' +
      '"2026-01-31T12:00:00.123456789Z" "2026-01-31T12:00:00.1234567891Z" "2026-01-31T13:30:00+01:30" "2026-01-31T13:00:00+01:00[Europe/Paris]" ' +
      '"2026-01-31t12:00:00z" "2026-01-31T12:00:00" "2026-01-31" "2026-01-31T24:00:00Z" "2026-01-31T23:59:60Z" "2026-01-31T13:00:00+01" ' +
      '"1969-12-31T23:59:59.999999Z" "0001-01-01T00:00:00Z" "9999-12-31T23:59:59.999999Z" "+10000-01-01T00:00:00Z" 5',
  ],
  Id: [t.contractId(t.unit), '"" "xyz" "00" 5'],
  Maybe: [t.optional(t.int64), 'null "1" [] ["1"]'],
  Nested: [
    t.optional(t.optional(t.int64)),
    'null [] [[]] [["1"]] ["1"] [null] [[],[]] [["1","2"]]',
  ],
  Deeper: [t.optional(t.optional(t.optional(t.text))), '[] [[]] [[[]]] [[["a"]]]'],
  List: [t.list(t.optional(t.text)), '[] ["a",null] {} null "a"'],
  TextMap: [
    t.textMap(t.bool),
    '{} {"b":true,"10":false,"9":true,"__proto__":true} {"a":true,"a":false} [] [["a",true]] null',
  ],
  Map: [
    t.genMap(t.int64, t.text),
    '[] [["2","b"],["1","a"]] [["1","a"],["1","b"]] [["1","a","b"]] [["1"]] {} {"1":"a"} ["1"]',
  ],
  Enum: [colour, '"Red" "Blue" {"tag":"Red"} 0'],
  Variant: [
    shape,
    '{"tag":"Dot","value":{}} {"tag":"Dot"} {"tag":"Dot","value":null} {"tag":"Line","value":"1","more":1} {"tag":"Perhaps","value":null} ' +
      '{"tag":"Nope","value":{}} {"tag":5,"value":{}} {"Line":"1"} "Dot"',
  ],
  Record: [
    row,
    '{"b":true} {"b":true,"c":"x"} {"d":"x","b":true,"a":null} {"b":true,"z":null} {"b":true,"z":1} {"b":null} {} [null,true] null',
  ],
  OfNested: [twice, '{} {"a":null} {"a":[]} {"a":[[true]]}'],
  Generic: [
    t.apply(box, t.optional(t.bool)),
    '{} {"item":true} {"item":[]} {"item":[[]]} {"item":[[true]]}',
  ],
  Deep: [t.apply(chain), `${linked(30)} ${linked(99)}`],
};

for (const [template, [type]] of Object.entries(SPELLINGS)) {
  main.template(`Has${template}`, {
    fields: { owner: t.party, v: type },
    signatories: (self) => e.get(self, 'owner'),
  });
}

/** A JSON number keeps all its digits here. Canton rounds it to a double. */
const EXACT = { 'Decimal 1234567.1234567891': '"1234567.1234567891"' };

const short = (text: string) => (text.length > 200 ? `${text.length} characters` : text);

onEveryLedger('a Daml value in JSON', (network, kind) => {
  test('is read and written as Canton does', { timeout: 600_000 }, async () => {
    const stage = new Stage(network());
    const base = network().endpoints.participants[0].jsonApi!;
    await uploadDar(network().participants, pkg.build().bytes);
    const owner = await stage.party('owner');
    const cases = Object.entries(SPELLINGS).flatMap(([template, [, spellings]]) =>
      spellings.split(' ').map((spelling) => ({
        title: `${template} ${short(spelling)}`,
        command: `{"CreateCommand":{"templateId":"#${name}:Main:Has${template}","createArguments":{"owner":"${owner}","v":${spelling}}}}`,
      })),
    );
    const bodyOf = (commands: string[]) =>
      `{"userId":"app","commandId":"${unique('c')}","actAs":["${owner}"],"synchronizerId":"${stage.here}","packageIdSelectionPreference":[],"commands":[${commands}]}`;

    // Each is judged without a commit, and then the good ones are committed together.
    const answers = new Map<string, string>();
    for (const { title, command } of cases) {
      const answer = await patiently(() =>
        send(base, 'POST /v2/interactive-submission/prepare', bodyOf([command])),
      );
      answers.set(title, outcomeOf(answer));
    }
    const good = cases.filter(({ title }) => answers.get(title) === '200');
    const { text } = await patiently(() =>
      send(
        base,
        'POST /v2/commands/submit-and-wait-for-transaction',
        `{"commands":${bodyOf(good.map(({ command }) => command))}}`,
      ),
    );
    const written = [
      ...text.matchAll(/"createArgument":\{"owner":"[^"]*"(?:,"v":(.*?))?\},"createdEventBlob"/g),
    ];
    expect(written.length, text).toBe(good.length);
    good.forEach(({ title }, at) => answers.set(title, short(written[at][1] ?? 'left out')));
    expectAsRecorded('values.txt', kind, [...answers], EXACT);
  });
});
