import { formatInstant } from '../../../core/base/time';
import { spend, spendOn, tooLarge } from '../runtime/budget';
import { formatDate } from '../runtime/calendar';
import { crash } from '../runtime/failure';
import { formatNumeric, parseNumeric } from '../runtime/numeric';
import { isPartyId } from '../runtime/parties';
import { itemsOf, listOf, NONE, optionalOf, Party } from '../runtime/values';
import type { DamlDate, DamlValue, List, Numeric, Timestamp } from '../runtime/values';
import { fitInt64 } from './arithmetic';

/** More than a request can hold. */
const MAX_TEXT_LENGTH = 16 * 1024 * 1024;

function append(a: string, b: string): string {
  if (a.length + b.length > MAX_TEXT_LENGTH) throw tooLarge();
  return a + b;
}

function charactersOf(text: string): string[] {
  spend(text.length * 4);
  return [...text];
}

function joinAll<T extends DamlValue>(list: List, toText: (item: T) => string): string {
  const items = itemsOf<T>(list);
  spend(items.length);
  const texts = items.map(toText);
  if (texts.reduce((length, text) => length + text.length, 0) > MAX_TEXT_LENGTH) throw tooLarge();
  return spendOn(texts.join(''));
}

function characterAt(codePoint: bigint): string {
  if (codePoint < 0n || codePoint > 0x10ffffn || (codePoint >= 0xd800n && codePoint <= 0xdfffn)) {
    throw crash(`invalid code point 0x${BigInt.asUintN(64, codePoint).toString(16)}.`);
  }
  return String.fromCodePoint(Number(codePoint));
}

function parseInt64(text: string): bigint | undefined {
  const match = /^([+-]?)0*(\d{1,19})$/.exec(spendOn(text));
  return match ? fitInt64(BigInt(match[1] + match[2])) : undefined;
}

export const TEXT = {
  APPEND_TEXT: append,
  EXPLODE_TEXT: (text: string) => listOf(charactersOf(text)),
  IMPLODE_TEXT: (list: List) => joinAll<string>(list, (text) => text),
  TEXT_TO_CODE_POINTS: (text: string) =>
    listOf(charactersOf(text).map((character) => BigInt(character.codePointAt(0)!))),
  CODE_POINTS_TO_TEXT: (list: List) => joinAll(list, characterAt),

  INT64_TO_TEXT: (value: bigint) => String(value),
  NUMERIC_TO_TEXT: formatNumeric,
  TIMESTAMP_TO_TEXT: (time: Timestamp) => formatInstant(time.micros),
  DATE_TO_TEXT: (date: DamlDate) => formatDate(date.days),
  PARTY_TO_TEXT: (party: Party) => party.id,

  TEXT_TO_INT64: (text: string) => optionalOf(parseInt64(text)),
  TEXT_TO_NUMERIC: (witness: Numeric, text: string) =>
    spendOn(text).endsWith('.') ? NONE : optionalOf(parseNumeric(text, witness.scale)),
  TEXT_TO_PARTY: (text: string) => optionalOf(isPartyId(text) ? new Party(text) : undefined),
};
