// Shared by the command line and the panels, so it imports nothing heavy.
import { listed } from '../../core/base/words';

export const heldInWords = (aliases: readonly string[]): string =>
  `${listed(aliases)} ${aliases.length > 1 ? 'are' : 'is'} held: submissions wait, and the clock stands still.`;
