// Single events, as the Ledger API gives them.
import type { MessageInitShape } from '@bufbuild/protobuf';
import type * as api from '#proto/ledger';
import type { Record as DamlRecord, Value } from '#proto/value';
import { fromHex } from '../../core/base/bytes';
import { interfaceView, toIdentifier, withoutLabels } from '../../daml/engine';
import type { Ref } from '../../daml/lf/ast';
import { toTimestamp } from '../../core/base/time';
import { failureError } from '../base/daml-failure';
import { statusOf, wrongState } from '../base/errors';
import { randomId } from '../api/service';
import { blobOf, engineForm, unpack } from '../state/contracts';
import type { Place } from '../state/model';
import type { SeenNode } from '../state/projection';
import type { Contract, ExerciseNode, PackedValue, ReassignmentUpdate } from '../state/updates';
import { isVetted } from '../state/mappings';
import { versionsOf } from '../topology/vetting';
import type { EventFilter, Match } from './filter';
import type { Subject } from '../node/tail';

type Position = Pick<Place, 'offset' | 'nodeId'>;
type Created = MessageInitShape<typeof api.CreatedEventSchema>;

const shown = ({ verbose }: EventFilter, value: Value): Value =>
  verbose ? value : withoutLabels(value);

const valueOf = (filter: EventFilter, packed: PackedValue): Value => shown(filter, unpack(packed));

/** The view that the highest vetted version of the template computes. */
function viewOf(
  filter: EventFilter,
  contract: Contract,
  interfaceId: Ref,
): MessageInitShape<typeof api.InterfaceViewSchema> {
  const { node } = filter;
  const now = node.ledger.now();
  const synchronizers = [...node.ledger.state.synchronizers.values()];
  const preferredPackage = (name: string): string | undefined =>
    versionsOf(node, name).find(({ id }) =>
      synchronizers.some(({ topology }) => isVetted(topology, node.id, id, now)),
    )?.id;
  const outcome =
    preferredPackage(contract.packageName) &&
    interfaceView({ packages: node.packages, preferredPackage }, engineForm(contract), interfaceId);
  if (outcome && outcome.ok) {
    const viewValue = shown(filter, outcome.view).sum.value as DamlRecord;
    return {
      interfaceId,
      viewStatus: {},
      viewValue,
      implementationPackageId: outcome.templateId.packageId,
    };
  }
  const origin = { node: node.name, traceId: randomId() };
  const error = outcome
    ? failureError(outcome.failure, origin)
    : wrongState(
        'NO_VETTED_INTERFACE_IMPLEMENTATION_PACKAGE',
        `No vetted package of the name ${contract.packageName} can compute the view.`,
      );
  return { interfaceId, viewStatus: statusOf(error, origin) };
}

export function createdEvent(
  filter: EventFilter,
  match: Match,
  contract: Contract,
  { offset, nodeId }: Position,
  acsDelta: boolean,
): Created {
  const { templateId, signatories, key } = contract;
  return {
    offset,
    nodeId,
    contractId: contract.id,
    templateId: toIdentifier(templateId),
    contractKey: key && valueOf(filter, key.value),
    contractKeyHash: key && fromHex(key.hash),
    createArguments: valueOf(filter, contract.argument).sum.value as DamlRecord,
    createdEventBlob: match.blob ? blobOf(contract) : undefined,
    interfaceViews: match.views.map((interfaceId) => viewOf(filter, contract, interfaceId)),
    witnessParties: match.witnesses,
    signatories,
    observers: contract.stakeholders.filter((party) => !signatories.includes(party)),
    createdAt: toTimestamp(contract.createdAt),
    packageName: contract.packageName,
    acsDelta,
    representativePackageId: templateId.packageId,
  };
}

/** The created event that a stakeholder gets, if the filter lets the contract through. */
export function stakeholderEvent(
  filter: EventFilter,
  contract: Contract,
  at: Position,
): Created | undefined {
  const match = filter.match(contract, contract.stakeholders);
  return match && createdEvent(filter, match, contract, at, true);
}

export function archivedEvent(
  match: Match,
  contractId: string,
  { templateId, packageName }: Subject,
  { offset, nodeId }: Position,
): MessageInitShape<typeof api.ArchivedEventSchema> {
  const { witnesses: witnessParties, interfaces: implementedInterfaces } = match;
  return {
    offset,
    nodeId,
    contractId,
    templateId,
    packageName,
    witnessParties,
    implementedInterfaces,
  };
}

export function exercisedEvent(
  filter: EventFilter,
  match: Match,
  node: ExerciseNode,
  { nodeId, lastDescendant }: SeenNode,
  offset: bigint,
  acsDelta: boolean,
): MessageInitShape<typeof api.ExercisedEventSchema> {
  const { contractId, templateId, interfaceId, choice, consuming, packageName } = node;
  return {
    ...{ offset, nodeId, contractId, templateId, interfaceId, choice, consuming, packageName },
    choiceArgument: valueOf(filter, node.argument),
    exerciseResult: valueOf(filter, node.result),
    actingParties: node.actors,
    witnessParties: match.witnesses,
    lastDescendantNodeId: lastDescendant,
    implementedInterfaces: consuming ? match.interfaces : [],
    acsDelta,
  };
}

export function unassignedEvent(
  filter: EventFilter,
  update: ReassignmentUpdate,
  { offset, nodeId }: Position,
): MessageInitShape<typeof api.UnassignedEventSchema> | undefined {
  const { reassignmentId, source, target, submitter, exclusiveUntil } = update;
  const { contract, counter } = update.contracts[nodeId];
  const match = filter.match(contract, contract.stakeholders);
  return (
    match && {
      ...{ offset, nodeId, reassignmentId, source, target, submitter },
      contractId: contract.id,
      templateId: contract.templateId,
      packageName: contract.packageName,
      reassignmentCounter: counter,
      assignmentExclusivity: exclusiveUntil === undefined ? undefined : toTimestamp(exclusiveUntil),
      witnessParties: match.witnesses,
    }
  );
}

export function assignedEvent(
  filter: EventFilter,
  update: ReassignmentUpdate,
  at: Position,
): MessageInitShape<typeof api.AssignedEventSchema> | undefined {
  const { reassignmentId, source, target, submitter } = update;
  const { contract, counter: reassignmentCounter } = update.contracts[at.nodeId];
  const event = stakeholderEvent(filter, contract, at);
  return (
    event && { reassignmentId, source, target, submitter, reassignmentCounter, createdEvent: event }
  );
}
