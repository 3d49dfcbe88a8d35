export {
  allNodes,
  templateOf,
  transactionView,
  witnessesBelow,
  type TransactionNodeView,
  type TransactionView,
} from './transaction-view';
export { transactionSeenBy, type SeenTransaction } from './view-as';
