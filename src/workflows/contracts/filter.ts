import { type CreatedEvent, type EventFormat } from '#proto/ledger';
import type { Network, Participant } from '../../core/client';
import { inputError } from '../../core/base/errors';
import type { Task } from '../../core/base/task';
import { requireHost } from '../parties';
import { eventsOf } from '../../core/client/read-transaction';
import { readableParties } from '../../core/client/readable-parties';
import { textMatcher } from './text-search';
import { contractView, stakeholdersOf, templateIdOf } from './views';

export interface ContractFilter {
  /** Reads as this party; as every party that the user may read as, unless given. */
  viewAs?: string;
  /** A signatory or observer, wherever it is hosted. */
  party?: string;
  /** `#package-name:Module:Name`, as is `interface`. */
  template?: string;
  interface?: string;
  /** Words that must all occur in the id, the template's name or the values, such as `owner: bob`. */
  text?: string;
}

export interface ContractScope extends ContractFilter {
  participant?: string;
}

/** The participant to ask: only a party's own host knows all that it sees. */
export function participantFor(
  network: Network,
  { participant, viewAs }: ContractScope,
  task: Task = {},
): Promise<Participant> {
  if (!viewAs) return Promise.resolve(network.participant(participant));
  return requireHost(network, viewAs, { ...task, preferred: participant });
}

/** The full id of the template or interface that a user wrote as `Name` or `Module:Name`. */
export async function resolveType(
  participant: Participant,
  kind: 'template' | 'interface',
  name: string,
  task: Task = {},
): Promise<string> {
  if (/^#[^:]+:[^:]+:[^:]+$/.test(name)) return name;
  const { listTemplates } = await import('../packages');
  const fitting = (await listTemplates(participant, task)).filter(
    (each) =>
      each.kind === kind &&
      (each.id.endsWith(`:${name}`) || `${each.packageId}:${each.name}` === name),
  );
  if (fitting.length === 1) return fitting[0].id;
  throw fitting.length === 0
    ? inputError(
        `${participant.name} has no vetted ${kind} "${name}".`,
        'Write it like Module:Name or #package-name:Module:Name.',
      )
    : inputError(
        `Several ${kind}s are named "${name}".`,
        `Choose one of: ${fitting.map(({ id }) => id).join(', ')}.`,
      );
}

/** The part of a filter that the participant applies. */
export async function eventFormatOf(
  participant: Participant,
  filter: ContractFilter,
  { signal, withBlobs }: Task & { withBlobs?: boolean } = {},
): Promise<EventFormat> {
  const readers = filter.viewAs ? [filter.viewAs] : await readableParties(participant, { signal });
  if (filter.interface) return eventsOf(readers, { withBlobs, interfaces: [filter.interface] });
  return eventsOf(readers, { withBlobs, templates: filter.template ? [filter.template] : [] });
}

/** The rest of a filter. */
export function matcherOf({
  party,
  template,
  text = '',
}: ContractFilter): (event: CreatedEvent) => boolean {
  const hasText = textMatcher(text);
  return (event) => {
    if (party && !stakeholdersOf(event).includes(party)) return false;
    if (template && templateIdOf(event) !== template) return false;
    return !hasText || hasText(contractView(event));
  };
}
