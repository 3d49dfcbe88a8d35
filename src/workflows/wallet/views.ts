// What the token standard's interfaces say of a contract.
import type { CreatedEvent } from '#proto/ledger';
import { recordToJson } from '../../daml/values/untyped';
import { fieldsOf, readTransfer, type Instrument, type Transfer } from '../token-standard';

const TRANSFERS =
  '#splice-api-token-transfer-instruction-v1:Splice.Api.Token.TransferInstructionV1';

export const HOLDING = '#splice-api-token-holding-v1:Splice.Api.Token.HoldingV1:Holding';
export const INSTRUCTION = `${TRANSFERS}:TransferInstruction`;
export const FACTORY = `${TRANSFERS}:TransferFactory`;

/** The key of a transfer's reason in its metadata. */
export const REASON = 'splice.lfdecentralizedtrust.org/reason';

export interface Holding {
  contractId: string;
  owner: string;
  instrument: Instrument;
  amount: string;
  locked: boolean;
}

export interface Offer extends Transfer {
  contractId: string;
  reason?: string;
  /** Otherwise it waits for the registry. */
  awaitsReceiver: boolean;
}

interface HoldingJson {
  owner: string;
  instrumentId: Instrument;
  amount: string;
  lock?: object | null;
}

interface InstructionJson {
  transfer: { meta: { values: Record<string, string | undefined> } };
  status: { tag: string };
}

type View = CreatedEvent['interfaceViews'][number]['viewValue'];

const viewOf = ({ interfaceViews }: CreatedEvent, id: string): View =>
  interfaceViews.find(({ interfaceId: of }) => id.endsWith(`:${of?.moduleName}:${of?.entityName}`))
    ?.viewValue;

// Any template can claim any instrument in its view, so only what the admin has signed counts.

export function holdingIn(event: CreatedEvent): Holding | undefined {
  const view = viewOf(event, HOLDING);
  if (!view) return undefined;
  const {
    owner,
    instrumentId: instrument,
    amount,
    lock,
  } = recordToJson(view) as unknown as HoldingJson;
  if (!event.signatories.includes(instrument.admin)) return undefined;
  return { contractId: event.contractId, owner, instrument, amount, locked: Boolean(lock) };
}

export function offerIn(event: CreatedEvent): Offer | undefined {
  const view = viewOf(event, INSTRUCTION);
  const transfer = readTransfer(fieldsOf(view)[1]);
  if (!view || !transfer || !event.signatories.includes(transfer.instrument.admin))
    return undefined;
  const json = recordToJson(view) as unknown as InstructionJson;
  return {
    ...transfer,
    contractId: event.contractId,
    reason: json.transfer.meta.values[REASON] || undefined,
    awaitsReceiver: json.status.tag === 'TransferPendingReceiverAcceptance',
  };
}
