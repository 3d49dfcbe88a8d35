// The token standard's records, read by position: the ledger goes by that, and labels may be absent.
import type { Record as DamlRecord, Value } from '#proto/value';
import { formatInstant } from '../../core/base/time';

export interface Instrument {
  admin: string;
  id: string;
}

export interface Transfer {
  sender: string;
  receiver: string;
  /** A decimal, as the ledger wrote it. */
  amount: string;
  instrument: Instrument;
  executeBefore: string;
}

type Field = Value | undefined;

export const fieldsOf = (record?: DamlRecord): Field[] =>
  record?.fields.map(({ value }) => value) ?? [];

export const partsOf = (value: Field): Field[] =>
  value?.sum.case === 'record' ? fieldsOf(value.sum.value) : [];

export function readInstrument(value: Field): Instrument | undefined {
  const [admin, id] = partsOf(value);
  if (admin?.sum.case !== 'party' || id?.sum.case !== 'text') return undefined;
  return { admin: admin.sum.value, id: id.sum.value };
}

/** Version 1 names a party. Version 2 names an account, of which only the plain kind is a party's name. */
function readSide(value: Field): string | undefined {
  if (value?.sum.case === 'party') return value.sum.value;
  const [owner, provider, id] = partsOf(value).map((each) => each?.sum);
  const isPlain =
    provider?.case === 'optional' && !provider.value.value && id?.case === 'text' && !id.value;
  const party = isPlain && owner?.case === 'optional' ? owner.value.value?.sum : undefined;
  return party?.case === 'party' ? party.value : undefined;
}

export function readTransfer(value: Field): Transfer | undefined {
  const [from, to, amount, instrumentId, , deadline] = partsOf(value);
  const [sender, receiver, instrument] = [
    readSide(from),
    readSide(to),
    readInstrument(instrumentId),
  ];
  if (!sender || !receiver || !instrument || deadline?.sum.case !== 'timestamp') return undefined;
  if (amount?.sum.case !== 'numeric' || !/^\d{1,28}\.\d{0,10}$/.test(amount.sum.value))
    return undefined;
  const executeBefore = formatInstant(deadline.sum.value);
  return { sender, receiver, amount: amount.sum.value, instrument, executeBefore };
}
