import { command, program } from '../shared/program';

export const serveOnStdio = command(
  program,
  'debug-adapter',
  'speak the Debug Adapter Protocol on stdin and stdout',
);
