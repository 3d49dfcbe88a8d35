export type { PrepareOptions } from './commands-json';
export { refuseBothMinimumTimes } from './minimum-time';
export { createPing, respondToPing } from './ping';
export {
  fromResponse,
  MAX_PREPARED_BYTES,
  preparedToJson,
  readPrepared,
  signaturesByParty,
  writePrepared,
  type PartySignature,
  type PreparedDocument,
} from './prepared-document';
export { partyNames, readCommands } from './read-commands';
export { completeContractIds } from './whole-ids';
