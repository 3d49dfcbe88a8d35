// The groups to which several features add commands.
import { group } from './program';

export const dar = group('dar', 'inspect, build, upload and vet Daml packages');

export const tx = group('tx', 'prepare, inspect, sign, execute and show transactions');
