import { isWholeId, hintOf, shortId } from '../../core/canton/ids';
import { clipped, withoutPadding } from '../../core/base/words';
import { itemsOfSet } from './sets';
import type { Json } from './untyped';

const MAX_SUMMARY = 160;

function briefly(value: Json): string {
  if (value === null) return 'None';
  const items = itemsOfSet(value);
  if (items) return `Set ${briefly(items)}`;
  if (Array.isArray(value)) return `[${value.slice(0, 20).map(briefly).join(', ')}]`;
  if (typeof value === 'object') return `{${summaryOf(value)}}`;
  const text = String(value) || '""';
  if (isWholeId(text)) return hintOf(text);
  if (/^[0-9a-f]{64,}$/.test(text)) return shortId(text);
  return withoutPadding(text.slice(0, MAX_SUMMARY));
}

/** A value on one line, such as `owner: alice, quantity: 10.0`. */
export function summaryOf(value: Json): string {
  const isRecord = value !== null && typeof value === 'object' && !Array.isArray(value);
  const text = isRecord
    ? Object.entries(value)
        .slice(0, 20)
        .map(([name, field]) => `${name}: ${briefly(field)}`)
        .join(', ')
    : briefly(value);
  const line = text.replace(/\s+/g, ' ');
  return clipped(line, MAX_SUMMARY);
}
