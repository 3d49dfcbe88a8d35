// The user's configuration is stored as text, and read in another folder or in a container. There a
// relative include finds nothing, and HOCON skips it in silence; so included files are written in.
import { existsSync } from 'node:fs';
import { dirname, extname, resolve } from 'node:path';
import { inputError } from '../../../core/base/errors';
import { readTextInput } from '../../../core/base/files';

const MAX_CONFIG_BYTES = 64 * 1024;
const MAX_INCLUDES = 200;

const STRING = String.raw`"""[^]*?"{3,}|"(?:[^"\\\n]|\\.)*"`;
const COMMENT = String.raw`(?:#|//).*`;
const INCLUDE = String.raw`(?<![^\s{,])include\s+(?<opening>(?:(?:required|file)\(\s*)*)(?<name>"(?:[^"\\\n]|\\.)*")(?:\s*\))*`;
const TOKEN = new RegExp(`${STRING}|${COMMENT}|${INCLUDE}|\\$\\{[^}\\n]*\\}|\\S`, 'g');

interface Reading {
  warn(message: string): void;
  /** The files that lead here, outermost first. */
  chain: string[];
  count: { includes: number };
  /** Inside an object of the including file. */
  nested: boolean;
}

const tokensOf = (text: string): RegExpExecArray[] =>
  [...text.matchAll(TOKEN)].filter(([token]) => !/^(#|\/\/)/.test(token));

/** The fields of a file, without the braces that may stand around them all. */
function fieldsOf(text: string): string {
  const tokens = tokensOf(text);
  const [first, last] = [tokens.at(0), tokens.at(-1)];
  const isBraced = first?.[0] === '{' && last?.[0] === '}';
  return isBraced ? text.slice(first.index + 1, last.index) : text;
}

/** In a file that is included inside an object, `${a}` means that file's own `a` first. */
function refuseOwnReferences(text: string, file: string): void {
  for (const [token] of tokensOf(text)) {
    const key = /^\$\{\??\s*([\w-]+)/.exec(token)?.[1];
    if (!key || !new RegExp(String.raw`(^|[{,])[ \t]*"?${key}"?\s*[.=:{]`, 'm').test(text))
      continue;
    throw inputError(
      `${file} is included inside an object and refers to its own key in ${token}, which cannot be carried over.`,
      'Include it at the top level, or write the value out.',
    );
  }
}

function filesNamed(path: string): string[] {
  const endings = ['.properties', '.json', '.conf'];
  const candidates = endings.includes(extname(path)) ? [path] : endings.map((end) => path + end);
  const found = candidates.filter((file) => existsSync(file));
  const properties = found.find((file) => file.endsWith('.properties'));
  if (!properties) return found;
  throw inputError(
    `The include of ${properties} cannot be carried over.`,
    'Write it as a .conf file.',
  );
}

async function included(file: string, reading: Reading): Promise<string> {
  if (reading.chain.includes(file))
    throw inputError(`${file} includes itself.`, 'Remove that include.');
  if (++reading.count.includes > MAX_INCLUDES) {
    throw inputError(
      `${reading.chain[0]} has more than the limit of ${MAX_INCLUDES} includes.`,
      'Use fewer.',
    );
  }
  const text = fieldsOf(await readTextInput(file, MAX_CONFIG_BYTES));
  if (reading.nested) refuseOwnReferences(text, file);
  return expand(text, { ...reading, chain: [...reading.chain, file] });
}

function nameIn(literal: string, file: string): string {
  try {
    return JSON.parse(literal) as string;
  } catch {
    throw inputError(
      `In ${file}, the include of ${literal} has a stray backslash.`,
      'Write / in paths.',
    );
  }
}

async function expand(text: string, reading: Reading): Promise<string> {
  const file = reading.chain.at(-1)!;
  let [result, copied, depth] = ['', 0, 0];
  for (const { 0: token, index, groups } of tokensOf(text)) {
    if (token === '{' || token === '}') depth += token === '{' ? 1 : -1;
    if (!groups?.name) continue;
    const name = nameIn(groups.name, file);
    if (/^[a-z]{2,}:/.test(name)) continue;
    // `file()` counts from the working folder, and a plain name from the including file.
    const path = resolve(groups.opening.includes('file') ? '.' : dirname(file), name);
    const parts: string[] = [];
    for (const each of filesNamed(path)) {
      parts.push(await included(each, { ...reading, nested: reading.nested || depth > 0 }));
    }
    if (parts.length === 0) {
      reading.warn(`${file} includes ${path}, which does not exist.`);
      continue;
    }
    result += `${text.slice(copied, index)}${parts.join('\n')}\n`;
    // The line break parts the fields, and a comma may have nothing before it.
    copied =
      index + token.length + (/^\s*,/.exec(text.slice(index + token.length))?.[0].length ?? 0);
    if (result.length > MAX_CONFIG_BYTES) break;
  }
  result += text.slice(copied);
  if (result.length <= MAX_CONFIG_BYTES) return result;
  throw inputError(
    `With what it includes, ${reading.chain[0]} is larger than the limit of 64 KiB.`,
    'Give only the settings that differ.',
  );
}

/** `text` stands in `file`. An include of a missing file, a URL or the class path is left to Canton. */
export const withIncludes = (
  text: string,
  file: string,
  warn: Reading['warn'] = () => {},
): Promise<string> =>
  expand(fieldsOf(text), { warn, chain: [resolve(file)], count: { includes: 0 }, nested: false });

export const readConfigFile = async (file: string, warn: Reading['warn']): Promise<string> =>
  withIncludes(await readTextInput(file, MAX_CONFIG_BYTES), file, warn);
