import fc from 'fast-check';
import { lstatSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { printable } from '../../../src/cli/shared/output';
import { tryBase64, tryHex } from '../../../src/core/base/bytes';
import { describeError, WorkbenchError } from '../../../src/core/base/errors';
import {
  readInput,
  readJsonInput,
  writeFileAtomically,
  writeOutput,
} from '../../../src/core/base/files';
import { clipped } from '../../../src/core/base/words';
import { decodeText } from '../../../src/core/base/decode-text';
import { parseJson } from '../../../src/core/base/json';
import { scratchFolder } from '../../support/cli';

describe('text as people save it', () => {
  const text = '{"name": "Zoë 😀"}\n[1]\n';
  const utf16 = (content: string) => Buffer.from(content, 'utf16le');
  test.each([
    ['UTF-8 with a BOM', Buffer.from(`\uFEFF${text}`)],
    ['CRLF', Buffer.from(text.replaceAll('\n', '\r\n'))],
    ['UTF-16LE with a BOM', utf16(`\uFEFF${text}`)],
    ['UTF-16LE without one', utf16(text)],
    ['UTF-16BE with a BOM', utf16(`\uFEFF${text}`).swap16()],
    ['UTF-16BE without one', utf16(text).swap16()],
  ])('%s reads like clean text', (_name, bytes) => expect(decodeText(bytes)).toBe(text));

  test('a CRLF is one line end wherever it falls', () => {
    expect(decodeText(Buffer.from(`x${'\r\n'.repeat(70_000)}`))).toBe(`x${'\n'.repeat(70_000)}`);
  });

  test('another encoding is refused by name', () => {
    expect(() => decodeText(Buffer.from('Zoë', 'latin1'), 'a.json')).toThrow(/a.json is not UTF-8/);
  });

  test('control characters cannot steer the terminal', () => {
    expect(printable('a\u001b[2J\u202eb\n')).toBe('a\\u001b[2J\\u202eb\n');
  });

  test('hex and base64 are read strictly', () => {
    expect(tryHex('0xAB cd')).toEqual(Uint8Array.of(0xab, 0xcd));
    expect(tryHex('abc')).toBeUndefined();
    expect(tryBase64('-_8')).toEqual(tryBase64('+/8='));
    expect(tryBase64('a!bc')).toBeUndefined();
  });
});

describe('JSON', () => {
  test('numbers that would be rounded keep their digits', () => {
    expect(parseJson('[7, 9223372036854775807, 0.1000000000, "1.5 \\" 2.5"]')).toEqual([
      7,
      '9223372036854775807',
      '0.1000000000',
      '1.5 " 2.5',
    ]);
  });

  test('an error gives the line, and never quotes the input', () => {
    const parse = () => parseJson('{\n"token": "s3cret"\n"a": 1}');
    expect(parse).toThrow('(line 3)');
    expect(parse).not.toThrow('s3cret');
  });

  test.each([
    ['// mine\n{}', '(line 1): it has a comment'],
    ['{"url": "http://a/#,]",\n"b": [1,\n]}', '(line 2): it has a comma before a closing bracket'],
    ['{\n“a”: 1}', '(line 2): it has another quote'],
    ['{"a":\u00a01}', '(line 1): it has a space that only looks like one'],
    ['{"a": 1\n"b": 2,\n}', '(line 2).'],
  ])('%j names its slip', (text, slip) => expect(() => parseJson(text)).toThrow(slip));

  test('nothing is called empty, not invalid', () => {
    expect(() => parseJson(' \n', 'a.json')).toThrow('a.json is empty');
  });

  test('a code fence around it is ignored', () => {
    expect(parseJson('```json\n["```"]\n```\n')).toEqual(['```']);
  });

  test('deep nesting is refused', () => {
    expect(() => parseJson('['.repeat(1_000_000))).toThrow(/deeper than the limit of 1000/);
  });

  test('any text either parses or is refused as input', () => {
    const pieces = fc.constantFrom(...'[]{}",:\\-.e01 '.split(''), 'null', '9007199254740993');
    fc.assert(
      fc.property(fc.array(pieces, { maxLength: 12 }), (parts) => {
        try {
          parseJson(parts.join(''));
        } catch (error) {
          expect(error).toBeInstanceOf(WorkbenchError);
          expect(() => JSON.parse(parts.join(''))).toThrow();
        }
      }),
      { seed: 1, numRuns: 3000 },
    );
  });
});

describe('files', () => {
  const folder = scratchFolder();

  test('a missing file, a folder and a file past the limit each name their cause', async () => {
    writeFileSync(join(folder, 'big'), Buffer.alloc(2049));
    await expect(readJsonInput(join(folder, 'none'))).rejects.toThrow('does not exist');
    await expect(readInput(folder)).rejects.toThrow('is a folder');
    await expect(readInput(join(folder, 'big'), 2048)).rejects.toThrow('limit of 2 KiB');
  });

  test.skipIf(process.platform === 'win32')(
    'output goes through a link, and keeps it',
    async () => {
      const [target, link] = ['target', 'link'].map((name) => join(folder, name));
      writeFileSync(target, 'old');
      symlinkSync(target, link);
      await writeOutput(link, 'new');
      expect(lstatSync(link).isSymbolicLink()).toBe(true);
      expect(readFileSync(target, 'utf8')).toBe('new');
    },
  );

  test('what cannot be written is explained in words', async () => {
    const file = join(folder, 'plain');
    writeFileSync(file, '');
    await expect(writeOutput(folder, '')).rejects.toThrow('is a folder');
    await expect(writeOutput(join(file, 'x'), '')).rejects.toThrow('needs a folder');
    const raw = await writeFileAtomically(join(file, 'x'), '').catch(describeError);
    expect(raw?.message).toBe(`${file} needs a folder where there is a file.`);
  });

  test('writers that race leave one whole file and no drafts', async () => {
    const path = join(folder, 'race', 'file');
    const contents = ['a', 'b', 'c'].map((letter) => letter.repeat(100_000));
    await Promise.all(contents.map((content) => writeFileAtomically(path, content)));
    expect(contents).toContain(readFileSync(path, 'utf8'));
    expect(readdirSync(join(folder, 'race'))).toEqual(['file']);
  });
});

test('clipping leaves no half of a character', () => {
  expect(['abc', 'abcd', 'ab😀'].map((text) => clipped(text, 3))).toEqual(['abc', 'abc…', 'ab…']);
});
