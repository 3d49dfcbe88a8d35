import { expect, test } from 'vitest';
import { CompletionList } from '../../webview/completions/completion-list';
import { MAX_COMPLETIONS } from '../../webview/completions/protocol';

const at = (second: number, more = {}) => ({
  key: String(second),
  commandId: `command-${second}`,
  submissionId: '',
  userId: 'app',
  actAs: ['Alice::1220'],
  time: new Date(1e12 + second * 1000).toISOString(),
  ...more,
});
const keys = (list: CompletionList, filter = {}) =>
  list.matching({ outcome: 'all', text: '', ...filter }).map(({ completion }) => completion.key);

test('a rejection that is heard of late takes its place in time', () => {
  const list = new CompletionList();
  list.add([at(1), at(3)]);
  list.add([at(2, { error: { message: 'No' } })]);
  expect(keys(list)).toEqual(['3', '2', '1']);
});

test('only the newest are kept, paused or not, and the list says so', () => {
  const list = new CompletionList();
  list.add([at(0)]);
  list.paused = true;
  list.add(Array.from({ length: MAX_COMPLETIONS + 5 }, (_, index) => at(index + 1)));
  expect([keys(list), list.arrivedWhilePaused, list.isPartial]).toEqual([
    ['0'],
    MAX_COMPLETIONS + 5,
    false,
  ]);
  list.paused = false;
  expect([keys(list).length, keys(list).at(-1), list.isPartial]).toEqual([
    MAX_COMPLETIONS,
    '6',
    true,
  ]);
});

test('a filter needs every word, in any case, and sees a summary that comes later', () => {
  const list = new CompletionList();
  list.add([at(1), at(2, { error: { message: 'Insufficient funds', code: 'DAML_FAILURE' } })]);
  expect(keys(list, { text: 'alice FUNDS' })).toEqual(['2']);
  expect(keys(list, { outcome: 'succeeded' })).toEqual(['1']);
  expect(keys(list, { text: 'transfer' })).toEqual([]);
  list.summarize(list.all[1], 'Asset.Transfer');
  expect(keys(list, { text: 'transfer' })).toEqual(['1']);
});
