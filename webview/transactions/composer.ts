import type { ReactiveControllerHost } from 'lit';
import { blankJson } from '../../src/daml/values/blank';
import type { ChoiceSummary, TemplateSummary } from '../../src/daml/values/description';
import type { Json } from '../../src/daml/values/untyped';
import type { Task } from '../../src/core/base/task';
import { hintOf } from '../../src/core/canton/ids';
import { listed } from '../../src/core/base/words';
import type { Execution } from '../../src/workflows/transactions';
import {
  actions,
  button,
  checkbox,
  emptyView,
  field,
  html,
  iconButton,
  Job,
  link,
  nothing,
  participantPicker,
  partiesPicker,
  runCommand,
  section,
  toolbar,
  type Content,
  type LedgerChanges,
} from '../shared';
import type { PanelContext } from '../shared/protocol';
import { contractPicker } from './contract-picker';
import {
  choiceKey,
  commandsOf,
  disclosedIn,
  draftFor,
  valueSlot,
  type Draft,
  type FormValues,
} from './draft';
import { jsonForm } from './json-form';
import { holdsUnreadable, unreadableIn } from './json-text';
import { optionsView } from './options-view';
import type { ComposeInput, FormTypes, Review, Submission } from './protocol';
import { request } from './requests';
import { targetView } from './target-view';
import { valueForm, type Slot } from './value-form';

export interface ComposerPage extends ReactiveControllerHost {
  readonly draft: Draft;
  readonly participant: string;
  readonly currentNetwork: PanelContext['network'];
  edit(changes: Partial<Draft>): void;
  prepared(review: Review): void;
  committed(execution: Execution): void;
}

type Part = keyof FormValues;

/** The command form. */
export class Composer {
  private readonly templates: Job<TemplateSummary[]>;
  private readonly types: Job<FormTypes>;
  private readonly external: Job<string[]>;
  private readonly sending: Job;
  private readonly asJson = new Set<Part>();
  private attempted = false;
  private revision = 0;
  /** Kept until it has been applied, because a newer `load` cancels the one before. */
  private wanted?: ComposeInput;

  constructor(private readonly page: ComposerPage) {
    this.templates = new Job(page, 'Reading the templates…');
    this.types = new Job(page, 'Reading the types…');
    this.external = new Job(page);
    this.sending = new Job(page, 'Sending…');
  }

  /** Reads what the form offers, and then turns it to `input`. */
  load(input?: ComposeInput): void {
    this.revision++;
    this.wanted = input ?? this.wanted;
    this.loadExternal();
    this.templates.start(async (task) => {
      const templates = await request('templates', this.page.participant, task);
      const { wanted } = this;
      this.wanted = undefined;
      if (wanted?.template) {
        this.types.reset();
        this.attempted = false;
        // Where it is not found, the form must not stay on another template.
        this.page.edit({ templateId: undefined, choice: undefined });
        await this.sending.run(async () =>
          this.page.edit(draftFor(wanted, templates, this.page.draft)),
        );
      }
      this.loadTypes(templates);
      return templates;
    });
  }

  ledgerChanged(changes: LedgerChanges): void {
    if (changes.has('packages')) return this.load();
    if (changes.has('parties')) this.loadExternal();
    if (changes.has('history')) this.revision++;
  }

  private loadExternal(): void {
    this.external.start((task) => request('externalParties', undefined, task));
  }

  /** Prepares the command that the form holds. */
  prepare(): void {
    this.send(async (submission, task) =>
      this.page.prepared(await request('prepare', submission, task)),
    );
  }

  private chosen(templates = this.templates.value): {
    template?: TemplateSummary;
    choice?: ChoiceSummary;
  } {
    const { templateId, choice } = this.page.draft;
    const template = templates?.find(({ id }) => id === templateId);
    return { template, choice: template?.choices.find((each) => choiceKey(each) === choice) };
  }

  private loadTypes(templates?: TemplateSummary[]): void {
    const { template, choice } = this.chosen(templates);
    const templateId = choice?.interfaceId ?? template?.id;
    const { participant } = this.page;
    if (!templateId) return this.types.reset();
    this.types.start((task) =>
      request('formTypes', { participant, templateId, choice: choice?.name }, task),
    );
  }

  private turnTo(changes: Partial<Draft>): void {
    this.page.edit({ byKey: false, ...changes });
    this.attempted = false;
    this.sending.reset();
    this.types.reset();
    this.loadTypes();
  }

  private valueOf(part: Part): Json | undefined {
    const type = this.types.value?.[part];
    const { draft } = this.page;
    return type && (draft.values[valueSlot(draft, part)] ?? blankJson(type.root, type.data));
  }

  private send(work: (submission: Submission, task: Task) => Promise<unknown>): void {
    this.attempted = true;
    this.sending.start(async (task) => {
      const [payload, key, argument] = (['payload', 'key', 'argument'] as const).map((part) =>
        this.valueOf(part),
      );
      const commands = commandsOf(this.page.draft, this.chosen().choice, {
        payload,
        key,
        argument,
      });
      await work({ participant: this.page.participant, commands }, task);
      this.attempted = false;
    });
  }

  private debugButton(disabled: boolean): Content {
    const debug = (): void =>
      this.send(async (submission) => runCommand('canton.debug', submission));
    return button('Debug', debug, { secondary: true, icon: 'debug-alt', disabled });
  }

  private contractField({ path, value, change }: Slot, template?: TemplateSummary): Content {
    const { participant, draft } = this.page;
    return contractPicker({
      label: path,
      participant,
      template,
      parties: [...draft.actAs, ...draft.readAs],
      disclosed: disclosedIn(draft),
      revision: this.revision,
      value: typeof value === 'string' ? value : '',
      error: this.attempted && !value ? 'Choose a contract.' : undefined,
      change,
    });
  }

  private partSection(title: string, part: Part): Content {
    const type = this.types.value?.[part];
    if (!type) return nothing;
    const { page, asJson } = this;
    const shape = type.root.kind === 'data' ? type.data[type.root.id] : undefined;
    const isRecord = shape?.kind === 'record';
    if (isRecord && shape.fields.length === 0) return nothing;
    const value = this.valueOf(part) ?? null;
    if (unreadableIn(value)) asJson.add(part);
    const slot: Slot = {
      path: isRecord && part !== 'key' && !asJson.has(part) ? '' : title,
      value,
      change: (value) =>
        page.edit({ values: { ...page.draft.values, [valueSlot(page.draft, part)]: value } }),
    };
    const toggle = link(asJson.has(part) ? 'Edit as a form' : 'Edit as JSON', () => {
      if (!asJson.delete(part)) asJson.add(part);
      page.requestUpdate();
    });
    const form = asJson.has(part)
      ? jsonForm(slot)
      : valueForm(type.root, slot, {
          data: type.data,
          participant: page.participant,
          strict: this.attempted,
          contractField: (at, target) =>
            this.contractField(
              at,
              this.templates.value?.find(({ name }) => name === target),
            ),
        });
    return section(title, html`<div class="form">${form}</div>`, {
      actions: unreadableIn(value) ? nothing : toggle,
    });
  }

  private contractView(template: TemplateSummary, choice: ChoiceSummary): Content {
    const { page } = this;
    const { byKey, contractId } = page.draft;
    const slot = {
      path: 'Contract',
      value: contractId,
      change: (id: Json) => page.edit({ contractId: String(id) }),
    };
    return html`${byKey ? nothing : field('Contract', this.contractField(slot, template))}
    ${
      template.keyType && !choice.interfaceId
        ? checkbox('Find the contract by its key', byKey, (checked) =>
            page.edit({ byKey: checked }),
          )
        : nothing
    }`;
  }

  private actionsView(): Content {
    const { actAs, byKey } = this.page.draft;
    const external = actAs.filter((party) => this.external.value?.includes(party));
    const parts: Part[] = !this.chosen().choice
      ? ['payload']
      : byKey
        ? ['key', 'argument']
        : ['argument'];
    const unreadable = parts.some((part) => holdsUnreadable(this.valueOf(part)));
    const busy = this.sending.running || !this.types.value || unreadable;
    const unready = busy || actAs.length === 0;
    const isExternal = external.length > 0;
    const submit = button(
      'Submit',
      () =>
        this.send(async (submission, task) =>
          this.page.committed(await request('submit', submission, task)),
        ),
      {
        icon: 'send',
        secondary: isExternal,
        disabled: unreadable
          ? 'Correct the JSON first.'
          : isExternal
            ? `The participant cannot submit for ${listed(external.map(hintOf))}: prepare, then sign.`
            : actAs.length === 0
              ? 'Choose a party to act as.'
              : busy,
      },
    );
    const prepare = button('Prepare', () => this.prepare(), {
      icon: 'preview',
      secondary: !isExternal,
      disabled: unready,
    });
    const save = (): void =>
      this.send((submission, task) => request('saveCommands', submission, task));
    const action = isExternal ? 'prepare' : 'submit';
    const copy = (): void =>
      this.send((submission, task) => request('copyAsCurl', { ...submission, action }, task));
    return html`${this.sending.status()}
    ${actions(
      prepare,
      submit,
      this.debugButton(unready),
      iconButton('save', 'Save the command as a file', save, { disabled: unready }),
      iconButton('terminal', 'Copy as curl', copy, { disabled: unready }),
    )}`;
  }

  private formView(templates: TemplateSummary[]): Content {
    if (templates.length === 0) {
      const upload = button('Upload a DAR', () => runCommand('canton.showDars'));
      return emptyView(
        'package',
        'No templates yet',
        'This participant has none to act on.',
        upload,
      );
    }
    const { template, choice } = this.chosen();
    const target = targetView(templates, this.page.draft, (changes) => this.turnTo(changes));
    if (!template) {
      const hint = html`<p class="muted">
        Choose a template, and a form is built from its types.
      </p>`;
      return html`${target} ${this.sending.error ? this.sending.status() : hint}`;
    }
    const parts = (): Content =>
      choice
        ? [
            this.page.draft.byKey ? this.partSection('Key', 'key') : nothing,
            this.partSection('Argument', 'argument'),
          ]
        : this.partSection('Fields', 'payload');
    return html`${target} ${choice && this.contractView(template, choice)} ${this.types.view(parts)}
    ${optionsView(this.page)} ${this.actionsView()}`;
  }

  view(): Content {
    const { page } = this;
    const { participant, draft } = page;
    const pickParticipant = (name: string): void => {
      page.edit({ participant: name, actAs: [], readAs: [] });
      this.load();
    };
    return html`${toolbar(
      participantPicker(page.currentNetwork, participant, pickParticipant),
      partiesPicker('Act as', draft.actAs, (actAs) => page.edit({ actAs }), {
        participant,
        hostedOnly: true,
      }),
      link('Onboard a party', () => runCommand('canton.onboardParty')),
    )}
    ${this.templates.view((templates) => this.formView(templates))}`;
  }
}
