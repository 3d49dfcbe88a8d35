import { Option } from '@commander-js/extra-typings';
import { KIND_NAMES } from '../../../networks/records/names';
import { command, program } from '../../shared/program';

export const doctor = command(
  program,
  'doctor',
  'check Docker, memory, disk, ports, Java and dpm, and say how to fix each',
).addOption(new Option('--kind <kind>', 'check only what this kind needs').choices(KIND_NAMES));
