import { PARTICIPANT } from '../shared/options';
import { command, program } from '../shared/program';

export const env = command(
  program,
  'env',
  'print a .env for your app: endpoints, token, parties and package ids',
  PARTICIPANT,
).option('--out <file>', 'write a new file that only you can read');
