import { expect, test } from 'vitest';
import { declaredTests } from '../../../src/daml/syntax/declared-tests';

test('tests are told from helpers, comments and local values', () => {
  const source = `module T where
signed : Script ()
signed = do
  local <- script do pure ()
helper : Party -> Script ()
helper = undefined
wrapper : Script () -> Script ()
wrapper = identity
bare = script do pure ()
one, two : S.Script (Int -> Int)
one = pure identity
two = one
{-
gone = script do pure ()
-}
number = 1`;
  expect(declaredTests(source).map(({ name, line }) => `${name}:${line}`)).toEqual([
    'signed:2',
    'bare:8',
    'one:10',
    'two:11',
  ]);
});
