import { toJson } from '@bufbuild/protobuf';
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { PreparedTransactionSchema } from '#proto/interactive';
import { readPrepared } from '../../../src/workflows/commands/prepared-document';
import { checkHash } from '../../../src/workflows/transactions/verdict';

test.each([
  ['submission_time', 'older Canton'],
  ['future_field', 'Update Canton Workbench'],
])('the field %s is unverifiable, with the advice that fits', (field, advice) => {
  const { transaction } = readPrepared(
    readFileSync(new URL('recorded/create-v3.json', import.meta.url)),
  );
  const json = toJson(PreparedTransactionSchema, transaction) as { metadata: object };
  const changed = JSON.stringify({ ...json, metadata: { ...json.metadata, [field]: '1' } });
  expect(checkHash(readPrepared(changed))).toMatchObject({
    verdict: 'unverifiable',
    explanation: expect.stringContaining(advice),
  });
});
