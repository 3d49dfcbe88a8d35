// What the command form holds, and the commands that it stands for.
import type { ChoiceSummary, TemplateSummary } from '../../src/daml/values/description';
import type { Json } from '../../src/daml/values/untyped';
import { inputError } from '../../src/core/base/errors';
import { listed } from '../../src/core/base/words';
import { parseJson } from '../../src/core/base/json';
import { withoutLedgerIds } from '../shared/ledger-ids';
import type { ComposeInput } from './protocol';

export interface Draft {
  participant?: string;
  actAs: string[];
  readAs: string[];
  /** `#package-name:Module:Name` */
  templateId?: string;
  /** As `choiceKey` writes it; without one, the command creates a contract. */
  choice?: string;
  byKey: boolean;
  contractId: string;
  /** By `valueSlot`, so that looking at another template or choice loses nothing. */
  values: Record<string, Json>;
  synchronizerId: string;
  commandId: string;
  /** JSON: one disclosed contract, or a list of them. */
  disclosed: string;
}

export const BLANK_DRAFT: Draft = {
  actAs: [],
  readAs: [],
  byKey: false,
  contractId: '',
  values: {},
  synchronizerId: '',
  commandId: '',
  disclosed: '',
};

/** Keeps what was typed. Parties are kept only on the same network, and the contract on none. */
export function draftOnAnotherLedger(draft: Draft, sameNetwork: boolean): Draft {
  if (sameNetwork) return { ...draft, contractId: '', disclosed: '' };
  const { templateId, choice, byKey } = draft;
  const values = withoutLedgerIds(draft.values) as Draft['values'];
  return { ...BLANK_DRAFT, templateId, choice, byKey, values };
}

/** A template and its interfaces may each have a choice of the same name. */
export const choiceKey = ({ name, interfaceId }: ChoiceSummary): string =>
  interfaceId ? `${name} ${interfaceId}` : name;

export const valueSlot = (draft: Draft, part: 'payload' | 'key' | 'argument'): string =>
  [draft.templateId, part, part === 'argument' ? draft.choice : ''].join(' ');

export function draftFor(input: ComposeInput, templates: TemplateSummary[], from: Draft): Draft {
  const { template: name, packageId, contractId = '' } = input;
  const named = templates.filter((each) => each.name === name);
  // Until the sample's project is built, the package that was assembled from it stands in.
  const standsIn =
    input.packageName === 'asset-transfer' &&
    !named.some((each) => each.packageName === input.packageName);
  const packageName = standsIn ? `${input.packageName}-assembled` : input.packageName;
  const pinned = named.filter((each) => each.packageId === packageId);
  const [template, ...rivals] =
    pinned.length > 0
      ? pinned
      : named.filter((each) => packageName === undefined || each.packageName === packageName);
  if (rivals.length > 0) {
    const names = listed([template, ...rivals].map((each) => each.packageName));
    throw inputError(`The packages ${names} each have a ${name}.`, 'Choose one under Template.');
  }
  if (!template) {
    throw inputError(
      `The participant has no template named ${name}${packageName ? ` in ${packageName}` : ''}.`,
      'Upload its DAR first.',
    );
  }
  const { choices } = template;
  const choice =
    input.choice === undefined && (contractId || template.kind === 'interface')
      ? (choices.find((each) => each.name !== 'Archive') ?? choices[0])
      : choices.find((each) => each.name === input.choice);
  if (input.choice && !choice) {
    const cause = `The uploaded ${name} has no choice named ${input.choice}.`;
    throw inputError(cause, 'Build and upload its DAR again.');
  }
  const target = { templateId: template.id, choice: choice && choiceKey(choice), contractId };
  const draft = { ...from, ...target, byKey: false };
  if (input.argument === undefined) return draft;
  const slot = valueSlot(draft, choice ? 'argument' : 'payload');
  return { ...draft, values: { ...draft.values, [slot]: input.argument } };
}

export interface Disclosed {
  contractId: string;
  templateId: string;
}

/** As far as the text can be read: it is checked when the command is sent. */
export function disclosedIn({ disclosed }: Draft): Disclosed[] {
  try {
    return [parseJson(disclosed, 'This') as Partial<Disclosed>]
      .flat()
      .flatMap(({ contractId, templateId }) =>
        typeof contractId === 'string' ? { contractId, templateId: String(templateId) } : [],
      );
  } catch {
    return [];
  }
}

/** What the folded options hold, since they are sent with every later command too. */
export const optionsInUse = (draft: Draft): string[] =>
  Object.entries({
    'read as': draft.readAs.length > 0,
    synchronizer: draft.synchronizerId,
    'command id': draft.commandId.trim(),
    'disclosed contracts': draft.disclosed.trim(),
  }).flatMap(([name, isSet]) => (isSet ? name : []));

export type FormValues = Partial<Record<'payload' | 'key' | 'argument', Json>>;

function commandOf(draft: Draft, choice: ChoiceSummary | undefined, values: FormValues): Json {
  const { templateId = '', contractId, byKey } = draft;
  const { payload = {}, key = null, argument = {} } = values;
  if (!choice) return { CreateCommand: { templateId, createArguments: payload } };
  const exercise = { choice: choice.name, choiceArgument: argument };
  if (byKey) return { ExerciseByKeyCommand: { templateId, contractKey: key, ...exercise } };
  const owner = choice.interfaceId ?? templateId;
  return { ExerciseCommand: { templateId: owner, contractId: contractId.trim(), ...exercise } };
}

/** As the JSON Ledger API writes them, so that the same text serves a file and the debugger. */
export function commandsOf(
  draft: Draft,
  choice: ChoiceSummary | undefined,
  values: FormValues,
): Json {
  const { actAs, readAs, synchronizerId, commandId, disclosed } = draft;
  const disclosedContracts =
    disclosed.trim() && [parseJson(disclosed, 'The disclosed contracts') as Json].flat();
  return {
    commands: [commandOf(draft, choice, values)],
    actAs,
    ...(readAs.length > 0 && { readAs }),
    ...(synchronizerId && { synchronizerId }),
    ...(commandId.trim() && { commandId: commandId.trim() }),
    ...(disclosedContracts && { disclosedContracts }),
  };
}
