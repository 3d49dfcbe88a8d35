export { AMOUNT_RULE, isAmount, signedAmount } from './amounts';
export {
  planPreapproval,
  planPreapprovalEnd,
  planTap,
  preapprovalOf,
  type Preapproval,
} from './amulet';
export { walletHistory, type History, type HistoryEntry } from './history';
export {
  allBalances,
  NO_TOKEN_STANDARD,
  readWallet,
  type Offer,
  type TokenBalance,
  type WalletView,
} from './holdings';
export { ownerOf, walletParty, type Owner } from './owner';
export { sendPlan, type Committed, type Plan, type Sent } from './plan';
export { planAnswer, planTransfer, type Answer, type TransferRequest } from './transfers';
export { balances, coinText, tap, Wallet } from './wallet';
