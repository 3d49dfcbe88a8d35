import { offset, PARTICIPANT, repeated } from '../shared/options';
import { command, program } from '../shared/program';

export const watch = command(
  program,
  'completions',
  'watch how commands end, until Ctrl+C; with --json, one document a line',
  PARTICIPANT,
)
  .option('--party <id>', 'only commands that act as this party; may be repeated', repeated)
  .option('--after <offset>', 'start after this offset instead of at the ledger end', offset);
