export { addChangeSignature, discardChange, pendingChanges, reviewChange } from './changes';
export { hostingRequests } from './hosting-requests';
export { hostOf, hostsAny, requireHost, uidOf, unlessRefused } from './hosts';
export { buildTopology } from './intent';
export { lossOfKey } from './key-uses';
export { listParties } from './list-parties';
export { advanceChange, allocateLocalParty, onboardParty } from './onboard';
export { partyKeys, type PartyContext, type PartyKeys, type SignerContext } from './party-keys';
export { approveHosting, partyTopology } from './party-topology';
export { planKeyChange, type KeyChangeRequest } from './plan-key-change';
export { checkHint, keyNameFor, planOnboarding } from './plan-onboarding';
export { resolveParty } from './resolve-party';
export { authorize, sendChange } from './send-change';
export {
  ROUTE_LABELS,
  ROUTES,
  type ChangeReview,
  type Hosting,
  type HostingRequest,
  type HostRequest,
  type HostStatus,
  type KeyView,
  type NeededSignature,
  type OnboardingRequest,
  type PartySummary,
  type PartyTopology,
  type PendingChange,
  type Route,
  type SigningKeysView,
  type SigningMode,
  type TopologyView,
} from './views';
export { grantActAs, hostsOn } from './hosts';
export { readersOf, storeOf } from './topology-reader';
