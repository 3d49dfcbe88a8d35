import { InteractiveSubmissionService } from '#proto/interactive';
import { SubmitAndWaitForTransactionTreeResponseSchema } from '#proto/json-api';
import * as api from '#proto/ledger';
import { seenBy, treeOf } from './older-forms';
import { operation } from './operation';

const waiting = api.CommandService.method;
const sending = api.CommandSubmissionService.method;
const completions = api.CommandCompletionService.method;
const interactive = InteractiveSubmissionService.method;

/** The body is the commands, with no request around them. */
const BARE = {
  body: api.CommandsSchema,
  submitter: (commands: api.Commands) => commands,
  request: (commands: api.Commands) => ({ commands }),
};

const ENDLESS = { isEndless: () => true };

export const COMMAND_OPERATIONS = [
  operation(
    'POST /v2/commands/submit-and-wait',
    'Run commands, and get the id and offset of their update.',
    waiting.submitAndWait,
    BARE,
  ),
  operation(
    'POST /v2/commands/submit-and-wait-for-transaction',
    'Run commands, and get their transaction.',
    waiting.submitAndWaitForTransaction,
    { submitter: ({ commands }) => commands! },
  ),
  operation(
    'POST /v2/commands/submit-and-wait-for-reassignment',
    'Unassign or assign contracts, and get the reassignment.',
    waiting.submitAndWaitForReassignment,
  ),
  operation(
    'POST /v2/commands/submit-and-wait-for-transaction-tree',
    'Run commands, and get their transaction as a tree.',
    waiting.submitAndWaitForTransaction,
    {
      ...BARE,
      deprecated: true,
      request: (commands) => ({ commands, transactionFormat: seenBy(commands.actAs) }),
      result: SubmitAndWaitForTransactionTreeResponseSchema,
      resultOf: ({ transaction }) => ({ transactionTree: treeOf(transaction!) }),
    },
  ),
  operation(
    'POST /v2/commands/async/submit',
    'Send commands; a completion tells how they ended.',
    sending.submit,
    BARE,
  ),
  operation(
    'POST /v2/commands/async/submit-reassignment',
    'Send a reassignment; a completion tells how it ended.',
    sending.submitReassignment,
  ),
  operation(
    'POST /v2/commands/completions',
    "Read how one user's commands ended.",
    completions.completionStream,
    ENDLESS,
  ),
  operation(
    'POST /v2/commands/command-completions',
    "Read how the parties' commands ended, whoever sent them.",
    completions.getCompletions,
    ENDLESS,
  ),

  operation(
    'POST /v2/interactive-submission/prepare',
    'Run commands without committing, and get a transaction to sign.',
    interactive.prepareSubmission,
    { submitter: (request) => request },
  ),
  operation(
    'POST /v2/interactive-submission/execute',
    'Send a signed transaction; a completion tells how it ended.',
    interactive.executeSubmission,
  ),
  operation(
    'POST /v2/interactive-submission/executeAndWait',
    'Commit a signed transaction, and get its id and offset.',
    interactive.executeSubmissionAndWait,
  ),
  operation(
    'POST /v2/interactive-submission/executeAndWaitForTransaction',
    'Commit a signed transaction, and get its events.',
    interactive.executeSubmissionAndWaitForTransaction,
  ),
  operation(
    'GET /v2/interactive-submission/preferred-package-version',
    "Find the highest version of a package that the parties' hosts have vetted.",
    interactive.getPreferredPackageVersion,
    {
      deprecated: true,
      parameters: {
        parties: 'parties',
        'package-name': 'packageName',
        vetting_valid_at: 'vettingValidAt',
        'synchronizer-id': 'synchronizerId',
      },
      requiredInQuery: ['package-name'],
    },
  ),
  operation(
    'POST /v2/interactive-submission/preferred-packages',
    "Find the highest versions of several packages that the parties' hosts have vetted.",
    interactive.getPreferredPackages,
  ),
];
