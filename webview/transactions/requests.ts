import { requester } from '../shared/host';
import type { TransactionProtocol } from './protocol';

export const request = requester<TransactionProtocol['requests']>();
