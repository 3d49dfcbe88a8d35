// The parameters in a request's path and query.
import { ScalarType, type DescField } from '@bufbuild/protobuf';
import { tryIsoInstant } from '../../../core/canton/json/instants';
import { bodyOf, refusedArgument } from './operations/operation';
import { PlainRefusal } from './operations/replies';
import { nameInPath, type Match } from './routes';

const invalidParameter = (where: string, name: string, why: string): PlainRefusal =>
  new PlainRefusal(400, `Invalid value for: ${where} parameter ${name} (${why})`);

function wholeNumber(text: string, bits: number): bigint | undefined {
  const value = /^[+-]?\d{1,30}$/.test(text) ? BigInt(text.replace('+', '')) : undefined;
  return value !== undefined && BigInt.asIntN(bits, value) === value ? value : undefined;
}

function valueOf({ scalar, message }: DescField, text: string): unknown {
  if (message) return tryIsoInstant(text);
  if (scalar === ScalarType.STRING) return text;
  if (scalar === ScalarType.BOOL)
    return /^(true|false)$/i.test(text) ? /^t/i.test(text) : undefined;
  if (scalar === ScalarType.INT64) return wholeNumber(text, 64);
  return wholeNumber(text, 32) === undefined ? undefined : Number(text);
}

function onlyOne(query: URLSearchParams, name: string): string | undefined {
  const [text, ...more] = query.getAll(name);
  if (more.length > 0) throw invalidParameter('query', name, 'given more than once');
  return text;
}

export function numberInQuery(query: URLSearchParams, name: string): number | undefined {
  const text = onlyOne(query, name);
  if (text === undefined) return undefined;
  if (wholeNumber(text, 64) === undefined)
    throw invalidParameter('query', name, 'not a whole number');
  return Number(text);
}

/** Sets the fields that the parameters stand for. */
export function addParameters(
  { operation, inPath }: Match,
  query: URLSearchParams,
  body: Record<string, unknown>,
): void {
  const pathName = inPath === undefined ? undefined : nameInPath(operation);
  for (const [name, fieldName] of Object.entries<string>(operation.parameters ?? {})) {
    const field = bodyOf(operation).field[fieldName];
    if (field.fieldKind === 'list') {
      (body[fieldName] as string[]).push(...(name === pathName ? [inPath!] : query.getAll(name)));
      continue;
    }
    const where = name === pathName ? 'path' : 'query';
    const text = name === pathName ? inPath : onlyOne(query, name);
    if (text === undefined && operation.requiredInQuery?.includes(name)) {
      throw invalidParameter(where, name, 'missing');
    }
    if (text === undefined) continue;
    body[fieldName] = valueOf(field, text);
    if (body[fieldName] === undefined) throw invalidParameter(where, name, 'not of its type');
  }
  const repeated = operation.repeatedInPath?.(body as never);
  if (operation.repeatedInPath && repeated !== inPath) {
    throw refusedArgument(
      `The path has the ${pathName} ${inPath}, but the body has ${repeated || 'none'}.`,
    );
  }
}
