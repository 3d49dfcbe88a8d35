export { preparedToJson, writePrepared, type PreparedDocument } from '../commands';
export { contractChoices, type ContractChoices } from './contract-choices';
export { controllersOf } from './controllers';
export { executePrepared, type Execution } from './execute';
export { inspectOn } from './inspect-on';
export { inspectPrepared } from './inspect';
export type {
  InputContractView,
  Inspection,
  PartySigningStatus,
  SigningKeyStatus,
  Verdict,
} from './inspection';
export { prepareTransaction, staleInputs } from './prepare';
export { addSignature, signingStatus, signPrepared, type SignOptions } from './sign';
export { completeCommands, submit } from './submit';
export { hashToSign } from './verdict';
