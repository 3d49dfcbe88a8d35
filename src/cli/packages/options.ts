import { CONSENT } from '../shared/options';
import { optionSet } from '../shared/program';

export const PLACE = optionSet()
  .option('--participant <name>', 'only this participant; all unless given')
  .option('--synchronizer <alias>', 'only this synchronizer; all unless given');

export const UPLOAD = optionSet(PLACE, CONSENT)
  .option('--replace', 'unvet the versions that are in the way')
  .option('--no-vet', 'upload without vetting')
  .option('--no-check', 'leave the size and the upgrade check to the participant');
