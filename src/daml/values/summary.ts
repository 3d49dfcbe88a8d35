import { isWholeId, hintOf, shortId } from '../../core/canton/ids';
import { clipped, withoutPadding } from '../../core/base/words';
import { itemsOfSet } from './sets';
import type { Json } from './untyped';

const MAX_SUMMARY = 160;
const MAX_ITEMS = 20;

const isRecord = (value: Json): value is { [name: string]: Json } =>
  value !== null && typeof value === 'object' && !Array.isArray(value);

function briefly(value: Json, isWhole: boolean): string {
  if (value === null) return 'None';
  const items = itemsOfSet(value);
  if (items) return `Set ${briefly(items, isWhole)}`;
  if (Array.isArray(value)) {
    const shown = isWhole ? value : value.slice(0, MAX_ITEMS);
    return `[${shown.map((item) => briefly(item, isWhole)).join(', ')}]`;
  }
  if (isRecord(value)) return `{${isWhole ? lineOf(value, true) : summaryOf(value)}}`;
  const text = String(value) || '""';
  if (isWholeId(text)) return hintOf(text);
  if (/^[0-9a-f]{64,}$/.test(text)) return shortId(text);
  return withoutPadding(isWhole ? text : text.slice(0, MAX_SUMMARY));
}

function lineOf(value: Json, isWhole: boolean): string {
  const text = isRecord(value)
    ? Object.entries(value)
        .slice(0, isWhole ? undefined : MAX_ITEMS)
        .map(([name, field]) => `${name}: ${briefly(field, isWhole)}`)
        .join(', ')
    : briefly(value, isWhole);
  return text.replace(/\s+/g, ' ');
}

/** The start of a value on one line, such as `owner: alice, quantity: 10.0`. */
export const summaryOf = (value: Json): string => clipped(lineOf(value, false), MAX_SUMMARY);

/** Like its summary, but with every field and item. */
export const withShortNames = (value: Json): string => lineOf(value, true);
