// A node's sentences quote ids in full, which buries the words between them.
import { hintOf, shortId } from './ids';

const QUOTED_PARTY = /'([\w-]{1,185}::1220[0-9a-f]{64})'/g;
const ID = /([\w-]{1,185}::1220[0-9a-f]{64}|\b[0-9a-f]{64,}(?::[\w.$]+:[\w.$]*\w)?)/;

/** The text in parts, with each id as its kind's function shows it. */
export function withIds<Shown>(
  text: string,
  show: Record<'party' | 'template' | 'other', (id: string) => Shown>,
): (string | Shown)[] {
  return text
    .replace(QUOTED_PARTY, '$1')
    .split(ID)
    .map((part, index) => {
      if (index % 2 === 0) return part;
      return show[part.includes('::') ? 'party' : part.includes(':') ? 'template' : 'other'](part);
    });
}

export const shortProse = (text: string): string =>
  withIds(text, { party: hintOf, template: (id) => id.split(':').at(-1), other: shortId }).join('');
