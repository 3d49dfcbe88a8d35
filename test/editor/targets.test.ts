import { expect, test } from 'vitest';
import { networkInUse } from '../../src/extension/workbench/network-in-use';
import { oncePerClick } from '../../src/extension/workbench/once-per-click';

/** A capital letter runs. */
const networks = (letters: string) =>
  [...letters].map((letter) => ({
    name: letter.toLowerCase(),
    state: letter < 'a' ? ('running' as const) : ('stopped' as const),
  }));

test.each([
  ['a stop keeps the choice', 'AB', 'aB', 'a'],
  ['and so does the next look', 'aB', 'aB', 'a'],
  ['and a third network that starts', 'aBc', 'aBC', 'a'],
  ['one that starts while none runs is taken', 'ab', 'aB', 'b'],
  ['a new window keeps the choice too', '', 'aB', 'a'],
  ['a choice that is removed gives way', 'AbC', 'bC', 'c'],
])('%s', (_title, before, now, inUse) => {
  const seen = before ? networks(before) : undefined;
  expect(networkInUse(networks(now), { chosen: 'a', before: seen })?.name).toBe(inUse);
});

test('a command joins the same one under way, but not another, nor one that has ended', async () => {
  const ran: string[] = [];
  const run = oncePerClick(async ({ network }) => ran.push(network));
  await Promise.all([run({ network: 'a' }), run({ network: 'a' }), run({ network: 'b' })]);
  await run({ network: 'b' });
  expect(ran).toEqual(['a', 'b', 'b']);
});
