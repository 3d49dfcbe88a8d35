export {
  addChangeSignature,
  discardChange,
  pendingChanges,
  reviewChange,
  signChange,
} from './changes';
export { hostOf, unlessRefused } from './hosts';
export * from './hosting-requests';
export * from './list-parties';
export * from './onboard';
export { partyKeys, type PartyContext, type PartyKeys, type SignerContext } from './party-keys';
export { approveHosting, partyTopology } from './party-topology';
export * from './plan-key-change';
export { checkHint, keyNameFor, planOnboarding } from './plan-onboarding';
export { resolveParty } from './resolve-party';
export { sendChange, type SendOptions } from './send-change';
export * from './views';
