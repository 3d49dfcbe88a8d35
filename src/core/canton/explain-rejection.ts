import { CHECK_FIRST } from './lost-reply';
import type { CallSite, Rejection, StatusName } from './rpc-error';

export interface Explanation {
  cause: string;
  wayOut?: string;
}

/** A cause in plain words and its way out. `{}` stands for the node's own sentence. */
type Wording = readonly [cause: string, wayOut: string];

const CONTENTION: Wording = [
  'Another transaction was using a contract that this one needs.',
  'Read the active contracts again, and resubmit.',
];
const SPENT: Wording = [
  'A contract that this transaction uses was archived before it could commit.',
  'Read the active contracts again, and build the command on the current ones.',
];
const TIME_PASSED: Wording = [
  "The transaction's time bounds had passed when it reached the synchronizer.",
  'Prepare or submit it again.',
];
const NOT_VETTED: Wording = [
  'A package is not vetted by every participant that the transaction involves: {}',
  'Upload and vet the DAR on each of them.',
];
const NO_PACKAGE: Wording = [
  'The participant does not know the package or template: {}',
  'Upload its DAR, and check the template id.',
];
const NO_PARTY: Wording = [
  'A party is not known on the synchronizer: {}',
  'Check the party id. Ids from before a reset are no longer valid.',
];
const TIMED_OUT: Wording = [
  'The transaction timed out before every participant had confirmed it.',
  'Check that the participants of its parties are connected, and resubmit.',
];
const BAD_REQUEST: Wording = ['The node could not accept the request: {}', 'Correct it and retry.'];

const BY_ERROR_ID: Record<string, Wording> = {
  DAML_FAILURE: ['The Daml code failed: {}', 'Debug the command to stop on the line that failed.'],
  UNHANDLED_EXCEPTION: [
    'The Daml code threw an exception that nothing caught: {}',
    'Debug the command to stop on the line that threw it.',
  ],
  TEMPLATE_PRECONDITION_VIOLATED: [
    "A contract's fields break its template's ensure clause: {}",
    'Change the fields so that the clause holds.',
  ],
  DAML_AUTHORIZATION_ERROR: [
    'A party whose authority is needed had not given it: {}',
    'Act as that party too, or get its agreement through a choice on a contract that it signed.',
  ],
  CONTRACT_NOT_FOUND: [
    'A contract is archived, or is not visible to the submitting parties: {}',
    'Use an active contract, read as one of its stakeholders, or disclose it.',
  ],
  CONTRACT_NOT_ACTIVE: [
    'The transaction uses a contract that it has already consumed: {}',
    'Use the contract that the consuming choice created, or make the choice nonconsuming.',
  ],
  CONTRACT_KEY_NOT_FOUND: [
    'No visible active contract has that key: {}',
    'Check the key, and read as one of its maintainers.',
  ],
  COMMAND_PREPROCESSING_FAILED: [
    "The command does not fit the template's types: {}",
    'Check the names and types of its fields.',
  ],
  DUPLICATE_COMMAND: [
    'A command with this id has already succeeded, so this one was not run.',
    'Use a new command id to do it again.',
  ],
  SUBMISSION_ALREADY_IN_FLIGHT: [
    'A command with this id is still under way.',
    'Wait for its completion.',
  ],
  LOCAL_VERDICT_LOCKED_CONTRACTS: CONTENTION,
  LOCAL_VERDICT_INACTIVE_CONTRACTS: SPENT,
  INCONSISTENT_CONTRACTS: SPENT,
  UNKNOWN_CONTRACT_SYNCHRONIZERS: [
    'A contract is archived, or is between two synchronizers: {}',
    'Use an active contract, or complete its reassignment.',
  ],
  LOCAL_VERDICT_LEDGER_TIME_OUT_OF_BOUND: TIME_PASSED,
  LOCAL_VERDICT_PREPARATION_TIME_OUT_OF_BOUND: TIME_PASSED,
  NOT_SEQUENCED_TIMEOUT: TIME_PASSED,
  LOCAL_VERDICT_MAX_RECORD_TIME_EXCEEDED: TIME_PASSED,
  UPDATE_NOT_FOUND: [
    'The participant has no such update, has pruned it, or the parties it was read as see none of it.',
    'Check the id, or read it as another party or on another participant.',
  ],
  MEDIATOR_SAYS_TX_TIMED_OUT: TIMED_OUT,
  LOCAL_VERDICT_TIMEOUT: TIMED_OUT,
  PACKAGE_SELECTION_FAILED: NOT_VETTED,
  PACKAGE_NOT_VETTED_BY_RECIPIENTS: NOT_VETTED,
  PACKAGE_NAMES_NOT_FOUND: NO_PACKAGE,
  TEMPLATES_OR_INTERFACES_NOT_FOUND: NO_PACKAGE,
  UNKNOWN_INFORMEES: NO_PARTY,
  UNKNOWN_SUBMITTERS: NO_PARTY,
  PARTY_NOT_KNOWN_ON_LEDGER: NO_PARTY,
  NO_SYNCHRONIZER_ON_WHICH_ALL_SUBMITTERS_CAN_SUBMIT: [
    'This participant may not submit for the acting parties.',
    'Use the participant that hosts them. For an external party, prepare, sign and execute instead.',
  ],
  FAILED_TO_EXECUTE_TRANSACTION: [
    'The signed transaction was not accepted: {}',
    'Sign the hash of this very transaction, with enough keys of each acting party.',
  ],
  KNOWN_PACKAGE_VERSION: [
    'Another package with this name and version is already vetted: {}',
    'Raise the version in daml.yaml, unvet the old package, or reset the network.',
  ],
  NOT_VALID_UPGRADE_PACKAGE: [
    'The package is not a valid upgrade of a vetted version: {}',
    'Keep the change compatible, unvet the other version, or reset the network.',
  ],
  PARTICIPANT_PRUNED_DATA_ACCESSED: [
    'That part of the history has been pruned: {}',
    'Read from after the pruned offset.',
  ],
  UNSAFE_TO_PRUNE: [
    'The participant cannot prune that far yet: {}',
    'Prune to the safe offset, or wait.',
  ],
  SUBMISSION_NOT_QUEUED: ['{}', '`synchronizer queue` lists the submissions that wait.'],
  SYNCHRONIZER_NOT_HELD: ['{}', 'Hold it first, with `synchronizer hold`.'],
  MISSING_FIELD: BAD_REQUEST,
  INVALID_FIELD: BAD_REQUEST,
};

/** For refusals whose error id says only that the request was invalid. */
const BY_SENTENCE: readonly (readonly [RegExp, Wording])[] = [
  [
    /stakeholders are not active/,
    [
      'A stakeholder of the contract is not on both synchronizers: {}',
      'Allocate or onboard that party again, with the same name and key, on the other synchronizer.',
    ],
  ],
];

const BY_STATUS: Partial<Record<StatusName, Wording>> = {
  UNAUTHENTICATED: [
    'The node refused the token, or none was sent.',
    'Run `token check` to learn why; the node tells only its log.',
  ],
  PERMISSION_DENIED: [
    "The token's user lacks a right that this call needs.",
    'Grant the right, or run `token check` to learn which.',
  ],
};

/** Drops Canton's `ERROR_ID(category,correlation): ` prefix, and puts the model's own words first. */
const sentenceOf = (message: string): string =>
  message
    .replace(/^[A-Z0-9_]+\(\d+,[^)]*\): (?:Interpretation error: Error: )?/, '')
    .replace(
      /^User failure: (?:UNHANDLED_EXCEPTION\/\S*:)?(\S+) \(error category \d+\): (.*)/s,
      '$2 ($1)',
    );

export function explainRejection(rejection: Rejection, site?: CallSite): Explanation {
  const { status, errorId, nodeMessage } = rejection;
  if (status === 'PERMISSION_DENIED' && site?.otherUser) {
    const { named, ofToken } = site.otherUser;
    return {
      cause: `The request's userId is "${named}", but the token is of the user "${ofToken}".`,
      wayOut:
        'Leave userId (or --user) out, or use a token of that user. No grant of a right helps.',
    };
  }
  const sentence = sentenceOf(nodeMessage);
  if (site?.replyLost) {
    const { method, address } = site;
    const why = status === 'DEADLINE_EXCEEDED' ? 'came in time' : `came (${sentence})`;
    return {
      cause: `${method} was sent to ${address}, and no answer ${why}, so the outcome is unknown.`,
      wayOut: CHECK_FIRST,
    };
  }
  const wording =
    errorId && Object.hasOwn(BY_ERROR_ID, errorId)
      ? BY_ERROR_ID[errorId]
      : (BY_SENTENCE.find(([pattern]) => pattern.test(sentence))?.[1] ?? BY_STATUS[status]);
  if (wording) return { cause: wording[0].replace('{}', () => sentence), wayOut: wording[1] };
  if (errorId || !site) return { cause: sentence || status };

  const { address, method } = site;
  switch (status) {
    case 'UNAVAILABLE':
      return {
        cause: `${address} cannot be reached: ${sentence.replace(/\s*Resolution note:.*/s, '')}`,
        wayOut: 'Check that the network is running, and its address and TLS settings.',
      };
    case 'DEADLINE_EXCEEDED':
      return {
        cause: `${address} did not answer ${method} in time.`,
        wayOut: 'Check that the network is running, and try again.',
      };
    case 'RESOURCE_EXHAUSTED':
      return {
        cause: `${method} is more than ${address} takes: ${sentence}`,
        wayOut: "Send less at once, or raise the node's limit.",
      };
    case 'UNIMPLEMENTED':
      return { cause: `${address} does not offer ${method}: ${sentence}` };
    default:
      return { cause: `${method} failed with ${status}: ${sentence}` };
  }
}
