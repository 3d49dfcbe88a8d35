import type { Commands } from '#proto/ledger';
import type {
  Review,
  Source,
  Submission,
  TransactionProtocol,
} from '../../../webview/transactions/protocol';
import { isRpcError } from '../../core/canton/rpc-error';
import type { Participant } from '../../core/client';
import { WorkbenchError } from '../../core/base/errors';
import type { Task } from '../../core/base/task';
import {
  contractChoices,
  addSignature,
  executePrepared,
  inspectOn,
  inspectPrepared,
  prepareTransaction,
  signingStatus,
  signPrepared,
  staleInputs,
  submit,
} from '../../workflows/transactions';
import { describeForm, listTemplates } from '../../workflows/packages';
import {
  hostOf,
  listParties,
  type PartyContext,
  type SignerContext,
} from '../../workflows/parties';
import {
  readPrepared,
  writePrepared,
  readCommands,
  type PreparedDocument,
} from '../../workflows/commands';
import { reexecutePrepared } from '../../workflows/replay';
import { transactionView } from '../../workflows/trees';
import { workspaceDars } from '../packages/workspace-dars';
import type { Handlers, Panel } from '../workbench/panel';
import { keyStoreOf } from '../parties/key-store';
import type { Workbench } from '../workbench/workbench';
import { copyAsCurl } from './copy-as-curl';
import { pickDar, pickSource, saveAs } from './files';
import { askBeforeLeaving, offerAfterClosing } from './unsaved-signatures';
import { runCommand } from '../workbench/run-command';

const CLOCK_PATIENCE_MS = 3000;

const documentOf = ({ content, name }: Source): PreparedDocument => readPrepared(content, name);

export default function transactionPanel(
  panel: Panel<TransactionProtocol>,
  workbench: Workbench,
): Handlers<TransactionProtocol> {
  const { events } = workbench;
  const keys = keyStoreOf(workbench);
  const online = async (): Promise<PartyContext> => ({ keys, network: await workbench.network() });
  const signer = async (): Promise<SignerContext> => {
    await workbench.networks.known();
    return workbench.networks.current?.endpoints ? online() : { keys };
  };
  const reviewOf = async (source: Source): Promise<Review> => {
    // Inspecting needs no network, so one that cannot be opened is no obstacle.
    const context = await signer().catch(() => undefined);
    const signal = AbortSignal.timeout(CLOCK_PATIENCE_MS);
    const document = documentOf(source);
    const inspection = await inspectOn(context?.network, document, { signal }).catch(() =>
      inspectPrepared(document),
    );
    return { source, inspection };
  };
  const written = (document: PreparedDocument, from: Omit<Source, 'content'>): Promise<Review> =>
    reviewOf({ ...from, content: writePrepared(document) });
  const participantOf = async (name: string): Promise<Participant> =>
    (await workbench.network()).participant(name);
  const send = async <Result>(
    work: (participant: Participant, commands: Commands, task: Task) => Promise<Result>,
    submission: Submission,
    task: Task,
  ): Promise<Result> => {
    const options = { ...task, participant: submission.participant, what: 'The command' };
    const { participant, commands } = await readCommands(
      await workbench.network(),
      submission.commands,
      options,
    );
    return work(participant, commands, task);
  };

  let unsaved: Source | undefined;
  async function signed(document: PreparedDocument, source: Source): Promise<Review> {
    const review = await written(document, source);
    unsaved = review.source;
    events.emit('transactionSigned');
    return review;
  }
  async function save(source: Source): Promise<void> {
    await saveAs('prepared.json', writePrepared(documentOf(source)));
    unsaved = undefined;
  }
  panel.own({
    dispose: () =>
      unsaved &&
      offerAfterClosing(unsaved, save).catch((error: unknown) => workbench.report(error)),
  });

  return {
    templates: async (participant, task) => listTemplates(await participantOf(participant), task),
    formTypes: async ({ participant, templateId, choice }, task) =>
      describeForm(await participantOf(participant), templateId, choice, task),
    contracts: async ({ participant, template, parties }, task) =>
      contractChoices(await participantOf(participant), template, parties, task),
    externalParties: async (_, task) =>
      (await listParties(await online(), task)).flatMap(({ party, external }) =>
        external ? party : [],
      ),
    saveCommands: ({ commands }) =>
      saveAs('commands.json', `${JSON.stringify(commands, null, 2)}\n`),
    copyAsCurl: ({ action, ...submission }, task) =>
      send(
        (participant, commands) => copyAsCurl(participant, commands, { ...task, action }),
        submission,
        task,
      ),

    async submit(submission, task) {
      const transaction = transactionView(await send(submit, submission, task));
      const { updateId, offset, commandId = '' } = transaction;
      events.emit('transactionCommitted', { updateId, participant: submission.participant });
      return { updateId, offset, commandId, participant: submission.participant, transaction };
    },

    async prepare(submission, task) {
      const document = await send(prepareTransaction, submission, task);
      const review = await written(document, {
        name: 'The prepared transaction',
        participant: submission.participant,
      });
      events.emit('transactionPrepared');
      return review;
    },

    pickFile: () => pickSource('Open a prepared transaction'),
    inspect: reviewOf,

    async readiness(source, task) {
      const [context, document] = [await signer(), documentOf(source)];
      events.emit('transactionInspected');
      const signers = await signingStatus(context, document, task);
      if (!context.network) return { signers, archivedInputs: [] };
      const parties = signers.map(({ party }) => party);
      const host = await hostOf(context.network, parties, source.participant, task);
      // It may have been prepared on another network, which is no reason not to show it.
      const archivedInputs = await staleInputs(host, document, task).catch((error: unknown) => {
        if (!isRpcError(error)) throw error;
        return [];
      });
      return { signers, archivedInputs };
    },

    async reexecute({ source, pickDar: asks }, task) {
      const { transaction } = documentOf(source);
      const { network } = await signer();
      const parties = transaction.metadata?.submitterInfo?.actAs ?? [];
      const participant = network && (await hostOf(network, parties, source.participant, task));
      const dars = asks ? [await pickDar()] : [];
      return reexecutePrepared(transaction, dars, {
        ...task,
        participant,
        nearbyDars: await workspaceDars(),
      });
    },

    async sign({ source, hash }, task) {
      const document = documentOf(source);
      if (inspectPrepared(document).hash !== hash) {
        throw new WorkbenchError('The transaction is not the one that was shown.', {
          wayOut: 'Open it again, and review it afresh.',
        });
      }
      return signed(await signPrepared(await signer(), document, task), source);
    },

    async addSignature({ source, signature }, task) {
      const given = signature ?? (await pickSource('Open a signature')).content;
      return signed(await addSignature(await signer(), documentOf(source), given, task), source);
    },

    async execute(source, task) {
      const execution = await executePrepared(
        await online(),
        documentOf(source),
        { participant: source.participant },
        task,
      );
      unsaved = undefined;
      events.emit('transactionCommitted', execution);
      return execution;
    },

    save,
    async leave(source) {
      await askBeforeLeaving(source, save);
      unsaved = undefined;
    },

    async debug(source) {
      await runCommand('canton.debug', {
        preparedText: writePrepared(documentOf(source)),
      });
    },
  };
}
