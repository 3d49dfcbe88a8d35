import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { shortId } from '../../src/core/canton/ids';
import { e, PackageBuilder, t } from '../../src/daml/builder';
import { uploadDar } from '../../src/workflows/packages';
import { allocateLocalParty } from '../../src/workflows/parties';
import { attachNetwork } from '../support/attach';
import { runCli, scratchFolder } from '../support/cli';
import { onEveryLedger, unique } from '../support/ledgers';

/** Only its seller sees an offer, but anyone who knows of it may take it. */
function offersDar() {
  const pkg = new PackageBuilder({ name: 'cli-offers' });
  const offer = pkg.module('Offers').template('OpenOffer', {
    fields: { seller: t.party, remark: t.optional(t.text) },
    signatories: (it) => e.get(it, 'seller'),
  });
  offer.choice('Take', {
    fields: { taker: t.party, which: t.contractId(offer) },
    returns: t.contractId(offer),
    controllers: ({ arg }) => e.get(arg, 'taker'),
    body: ({ contract, arg }) => e.create(e.set(contract, { seller: e.get(arg, 'taker') })),
  });
  return pkg.build().bytes;
}

onEveryLedger('commands from the terminal', (network) => {
  const home = scratchFolder();
  const contracts = (...args: string[]) => runCli(['contracts', ...args], { home });
  const [seller, neighbour, stranger] = ['seller', 'neighbour', 'stranger'].map(unique);
  const saved = (name: string, text: string) => {
    writeFileSync(join(home, name), text);
    return join(home, name);
  };
  async function offer(): Promise<string> {
    const { json } = await contracts(
      'create',
      'OpenOffer',
      JSON.stringify({ seller }),
      '--as',
      seller,
      '--json',
    );
    return json.roots[0].contractId;
  }
  const take = (id: string, taker: string, ...more: string[]) =>
    contracts(
      'exercise',
      id.slice(0, 16),
      'Take',
      JSON.stringify({ taker, which: shortId(id) }),
      '--as',
      taker,
      ...more,
    );

  beforeAll(async () => {
    const [one, two] = network().participants;
    await Promise.all([
      uploadDar([one, two], offersDar()),
      allocateLocalParty(one, seller),
      allocateLocalParty(one, neighbour),
      allocateLocalParty(two, stranger),
      attachNetwork(home, network().endpoints, 'devnet'),
    ]);
  });

  test('a skeleton that is filled in creates a contract, whose tree has short names', async () => {
    const [fields, choice] = await Promise.all([
      contracts('skeleton', 'OpenOffer'),
      contracts('skeleton', 'OpenOffer', 'Take', '--json'),
    ]);
    expect(choice.json).toEqual({ taker: '<Party>', which: '<ContractId Offers:OpenOffer>' });
    expect(fields.stderr).toContain('remark may be null.');
    const file = saved(
      'offer.json',
      fields.stdout.replace('<Party>', seller).replace('<Text>', 'as new'),
    );
    const { stdout } = await contracts('create', 'OpenOffer', `@${file}`, '--as', seller);
    expect(stdout).toContain(`  with seller: ${seller}, remark: as new\n`);
  });

  test("a reader's contract can be exercised", async () => {
    const id = await offer();
    expect((await take(id, neighbour)).code).not.toBe(0);
    expect((await take(id, neighbour, '--read-as', seller)).stdout).toContain(
      `with taker: ${neighbour}, which: ${shortId(id)}`,
    );
  });

  test('a contract of another participant can be exercised once it is disclosed', async () => {
    const [byFile, byId] = await Promise.all([offer(), offer()]);
    const file = saved('disclosed.json', (await contracts('disclose', byFile)).stdout);
    const taken = await Promise.all([
      take(byFile, stranger, '--disclose', file),
      take(byId, stranger, '--disclose', shortId(byId)),
    ]);
    for (const { stdout, stderr } of taken)
      expect(stdout, stderr).toContain(`with seller: ${stranger}`);
  });

  test('a file that discloses nothing is refused', async () => {
    const { code, stderr } = await take(
      '00'.repeat(20),
      stranger,
      '--disclose',
      saved('none.json', '[{}]'),
    );
    expect([code, stderr]).toEqual([2, expect.stringContaining('no createdEventBlob')]);
  });
});
