import { expect, test } from 'vitest';
import { withoutPadding } from '../../src/core/base/words';

test.each([
  ['30.0000000000', '30.0'],
  ['-0.5000000000', '-0.5'],
  ['1.0000000001', '1.0000000001'],
  ['1.10', '1.10'],
  ['100', '100'],
])('%s is shown as %s', (text, shown) => expect(withoutPadding(text)).toBe(shown));
