// Where a message's JSON departs from the rule. By the rule, each field is a member of the same
// name that may be left out, and a oneof is a member like {"FieldName": {"value": …}}.
import type { CreatedEvent, ExercisedEvent, InterfaceView } from '#proto/ledger';
import type { Slot } from './form';

export interface Shape {
  /** These must be given. Any other member may be `null`, as well as left out. */
  required?: string[];
  /** What stands for a member that is left out, where that is not the type's zero. */
  defaults?: Record<string, unknown>;
  /** The names of members, by field. */
  names?: Record<string, string>;
  /** Written as `null` when empty. */
  nullWhenEmpty?: string[];
  hex?: string[];
  /** Messages that travel as the base64 of their bytes. */
  packed?: string[];
  /** The oneof's object is the whole message. */
  bare?: boolean;
  /** The tags of the oneof's cases, by field. */
  tags?: Record<string, string>;
  /** The cases whose content is not wrapped in `{"value": …}`. */
  unwrapped?: string[];
  /** The tag of a oneof that is not set: `Empty` unless given, and none if `false`. */
  emptyTag?: string | false;
  /** The fields that hold Daml values, each with the type that the rest of the message gives it. */
  values?: Record<string, (message: never) => Slot>;
  /** JSON of these kinds is read as an empty object. */
  emptyFrom?: (json: unknown) => boolean;
  /** Canton shows a member `unknownFields` in it. */
  showsUnknownFields?: boolean;
}

type Named = Pick<ExercisedEvent, 'templateId' | 'interfaceId' | 'choice'>;

const payload = ({ templateId }: Named): Slot => ({ owner: templateId!, part: 'payload' });
const key = ({ templateId }: Named): Slot => ({ owner: templateId!, part: 'key' });

const ofChoice =
  (part: 'argument' | 'result') =>
  ({ templateId, interfaceId, choice }: Named): Slot => ({
    owner: interfaceId ?? templateId!,
    part,
    choice,
  });

const choiceArgument = ofChoice('argument');

/** The package that made a contract may be unknown here, so another version stands for it. */
const ofContract =
  (part: 'payload' | 'key') =>
  ({ templateId, representativePackageId }: CreatedEvent): Slot => ({
    owner: { ...templateId!, packageId: representativePackageId || templateId!.packageId },
    part,
  });

/** A oneof that is the whole message, and whose cases hold their content directly. */
const tagged = (tags: Record<string, string>): Shape => ({
  bare: true,
  emptyTag: false,
  tags,
  unwrapped: Object.keys(tags),
});

const EXECUTE: Shape = {
  required: [
    'preparedTransaction',
    'partySignatures',
    'deduplicationPeriod',
    'submissionId',
    'hashingSchemeVersion',
  ],
  packed: ['preparedTransaction'],
};

const OF_GOOGLE: Shape = { required: [], showsUnknownFields: true, emptyFrom: () => true };

/** By the message's name without its package. */
export const SHAPES: Record<string, Shape | undefined> = {
  Empty: { emptyFrom: (json) => json === null },
  Duration: OF_GOOGLE,
  FieldMask: OF_GOOGLE,
  ErrorInfo: OF_GOOGLE,
  RequestInfo: OF_GOOGLE,
  ResourceInfo: OF_GOOGLE,
  RetryInfo: OF_GOOGLE,

  Commands: { required: ['commands', 'commandId', 'actAs'] },
  Command: tagged({
    create: 'CreateCommand',
    exercise: 'ExerciseCommand',
    createAndExercise: 'CreateAndExerciseCommand',
    exerciseByKey: 'ExerciseByKeyCommand',
  }),
  CreateCommand: {
    required: ['templateId', 'createArguments'],
    values: { createArguments: payload },
  },
  ExerciseCommand: {
    required: ['templateId', 'contractId', 'choice', 'choiceArgument'],
    values: { choiceArgument },
  },
  CreateAndExerciseCommand: {
    required: ['templateId', 'createArguments', 'choice', 'choiceArgument'],
    values: { createArguments: payload, choiceArgument },
  },
  ExerciseByKeyCommand: {
    required: ['templateId', 'contractKey', 'choice', 'choiceArgument'],
    values: { contractKey: key, choiceArgument },
  },
  PrefetchContractKey: { required: ['templateId', 'contractKey'], values: { contractKey: key } },
  SubmitAndWaitForTransactionRequest: { required: ['commands'] },

  PrepareSubmissionRequest: {
    required: ['commandId', 'commands', 'actAs', 'synchronizerId', 'packageIdSelectionPreference'],
    defaults: { hashingSchemeVersion: 'HASHING_SCHEME_VERSION_V2' },
  },
  CostEstimationHints: { required: ['disabled', 'expectedSignatures'] },
  PrepareSubmissionResponse: { packed: ['preparedTransaction'] },
  ExecuteSubmissionRequest: EXECUTE,
  ExecuteSubmissionAndWaitRequest: EXECUTE,
  ExecuteSubmissionAndWaitForTransactionRequest: EXECUTE,

  Transaction: { hex: ['externalTransactionHash'] },
  Event: tagged({
    created: 'CreatedEvent',
    archived: 'ArchivedEvent',
    exercised: 'ExercisedEvent',
  }),
  TreeEvent: {
    ...tagged({ created: 'CreatedTreeEvent', exercised: 'ExercisedTreeEvent' }),
    unwrapped: [],
  },
  ReassignmentEvent: {
    ...tagged({ unassigned: 'JsUnassignedEvent', assigned: 'JsAssignmentEvent' }),
    unwrapped: ['assigned'],
  },
  CreatedEvent: {
    names: { createArguments: 'createArgument' },
    values: { createArguments: ofContract('payload'), contractKey: ofContract('key') },
  },
  ExercisedEvent: { values: { choiceArgument, exerciseResult: ofChoice('result') } },
  InterfaceView: {
    nullWhenEmpty: ['implementationPackageId'],
    values: {
      viewValue: ({ interfaceId }: InterfaceView) => ({ owner: interfaceId!, part: 'view' }),
    },
  },
  GetActiveContractsResponse: {
    ...tagged({
      activeContract: 'JsActiveContract',
      incompleteUnassigned: 'JsIncompleteUnassigned',
      incompleteAssigned: 'JsIncompleteAssigned',
    }),
    bare: false,
    emptyTag: 'JsEmpty',
  },
  GetActiveContractsRequest: { defaults: { verbose: false } },
  GetUpdatesRequest: { defaults: { verbose: false, descendingOrder: false } },
  GetUpdateResponse: { emptyTag: false },
  GetUpdatesResponse: { emptyTag: false },
  GetUpdateTreesResponse: { emptyTag: false },
  PriorTopologySerial: { unwrapped: ['noPrior'] },
};
