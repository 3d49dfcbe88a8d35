// The ids of parties, nodes and synchronizers are `hint::namespace`.

export const namespaceOf = (id: string): string => id.slice(id.lastIndexOf('::') + 2);

/** Not a name, nor only the start of an id. */
export const isWholeId = (text: string): boolean => /::1220[0-9a-f]{64}$/.test(text);

/** Some APIs write a participant's id as `PAR::` and its uid. */
export const bareUid = (id: string): string => id.replace(/^PAR::/, '');

/** A member's id is `PAR::`, `SEQ::` or `MED::`, and its uid. */
export const uidOfMember = (member: string): string => member.replace(/^(PAR|SEQ|MED)::/, '');

/** A physical synchronizer's id is the logical one and an ending like `::35-0`. */
export const logicalId = (synchronizerId: string): string =>
  synchronizerId.replace(/::(\d+|dev)-\d+$/, '');

/** participant1, participant2… */
export const numbered = (prefix: string, count: number): string[] =>
  Array.from({ length: count }, (_, index) => `${prefix}${index + 1}`);

/** `name` is the readable part of its id, and `alias` is what participants call it. */
export interface SynchronizerName {
  name: string;
  alias: string;
}

/** How many nodes a network has. Those that the lists do not reach are numbered. */
export interface NodeCounts {
  participants: number;
  synchronizers: number;
  participantNames?: string[];
  synchronizerNames?: (string | SynchronizerName)[];
}

export const participantNamesOf = ({ participants, participantNames }: NodeCounts): string[] =>
  numbered('participant', participants).map((usual, at) => participantNames?.[at] ?? usual);

export const synchronizerNamesOf = (counts: NodeCounts): SynchronizerName[] =>
  numbered('synchronizer', counts.synchronizers).map((usual, at) => {
    const given = counts.synchronizerNames?.[at] ?? usual;
    return typeof given === 'string' ? { name: given, alias: given } : given;
  });

/** A contract id as it is typed or printed: whole, its start, or `00ab12cd…ef34`. */
export function contractIdParts(text: string): { start: string; end: string } | undefined {
  const [, start, end = ''] =
    /^([0-9a-f]{6,300})(?:(?:…|\.{3})([0-9a-f]{0,64}))?$/.exec(text.trim().toLowerCase()) ?? [];
  return start ? { start, end } : undefined;
}

/** No contract id has fewer than 33 bytes. */
export const isShortContractId = (text: string): boolean =>
  contractIdParts(text) !== undefined && !/^[0-9a-f]{66,}$/i.test(text);

/** `alice::1220ab…` for a party or node id, `00ab12…ef34` for a hash or contract id. */
export function shortId(id: string): string {
  const separator = id.indexOf('::');
  if (separator >= 0) return id.length > separator + 11 ? `${id.slice(0, separator + 10)}…` : id;
  return id.length > 20 ? `${id.slice(0, 8)}…${id.slice(-4)}` : id;
}

/** The readable part of a party, participant or synchronizer id. */
export const hintOf = (id: string): string => id.replace(/^(PAR|MED|SEQ)::/, '').split('::')[0];
