import { CURVE_LABELS, CURVES, type Curve } from '../../src/core/crypto/curves';
import { STORAGE_LABELS } from '../../src/workflows/keys/browser';
import type { KeyInfo } from '../../src/workflows/keys';
import type { Task } from '../../src/core/base/task';
import {
  actions,
  button,
  emptyView,
  errorView,
  html,
  iconButton,
  idView,
  Job,
  notice,
  section,
  select,
  table,
  textField,
  toolbar,
  type Content,
} from '../shared';
import type { TabContext } from './tab';

export class KeysTab {
  readonly stored: Job<{ keys: KeyInfo[]; unreadable: string[] }>;
  /** Gives a sentence on what it did, where the list does not show that. */
  private readonly action: Job<string | void>;
  private draft: { name: string; curve: Curve } = { name: '', curve: 'ed25519' };

  constructor(private readonly page: TabContext) {
    this.stored = new Job(page.host);
    this.action = new Job(page.host);
  }

  load(): void {
    this.stored.start((task) => this.page.request('keys', undefined, task));
  }

  /** `shared` names the current network if others rely on it. */
  view(shared: string | undefined): Content {
    const { request } = this.page;
    const { name, curve } = this.draft;
    const { value: done, error } = this.action;
    const change = (changes: Partial<typeof this.draft>): void => {
      this.draft = { ...this.draft, ...changes };
      this.page.host.requestUpdate();
    };
    const make = (): void =>
      this.act(async (task) => {
        await request('newKey', { name: name.trim(), curve }, task);
        change({ name: '' });
      });
    const curves = CURVES.map((value) => ({ value, label: CURVE_LABELS[value] }));
    const hint = shared
      ? `While ${shared} is the current network, keys go into the editor's secret storage.`
      : 'Keys go into files that only you can read. Import only a public key to keep the private one outside.';
    const adding = html`${toolbar(
      textField('Name', name, (text) => change({ name: text }), {
        onEnter: () => name.trim() && make(),
      }),
      select('Curve', curve, curves, (chosen) => change({ curve: chosen })),
    )}
    ${actions(
      button('Make key', make, { disabled: !name.trim() }),
      button(
        'Import…',
        () => this.act(async (task) => void (await request('importKey', undefined, task))),
        {
          secondary: true,
        },
      ),
    )}
    ${error ? errorView(error) : done && notice('success', done)}`;
    const stored = this.stored.view(
      ({ keys, unreadable }) =>
        html`${unreadable.map((problem) => notice('warning', problem))} ${this.listView(keys)}`,
    );
    return html`${section('Add a key', adding, { hint })}
    ${section('Stored keys', stored, { hint: 'No reset deletes one. The command line shares those that are not in secret storage.' })}`;
  }

  /** It shows no progress: what takes time is a dialog, which has its own way out. */
  private act(work: (task: Task) => Promise<string | void>): void {
    this.action.reset();
    this.action.start(work);
  }

  private listView(keys: KeyInfo[]): Content {
    if (keys.length === 0) {
      return emptyView(
        'key',
        'No keys yet',
        'Onboarding a party makes one. Or make or import one above.',
      );
    }
    const { request } = this.page;
    const tools = ({ name, fingerprint }: KeyInfo): Content => {
      const save = (): void =>
        this.act(
          async (task) => `${name} is exported to ${await request('exportKey', fingerprint, task)}`,
        );
      const remove = (): void => this.act((task) => request('deleteKey', fingerprint, task));
      return html`${iconButton('export', `Export ${name}`, save)}
      ${iconButton('trash', `Delete ${name}`, remove)}`;
    };
    return table<KeyInfo>(
      'Stored keys',
      [
        { title: 'Name', cell: ({ name }) => name },
        { title: 'Curve', cell: ({ curve }) => CURVE_LABELS[curve] },
        { title: 'Fingerprint', cell: ({ fingerprint }) => idView(fingerprint, 'fingerprint') },
        { title: 'Private half', cell: ({ storage }) => STORAGE_LABELS[storage], optional: true },
        { title: '', cell: tools, align: 'end' },
      ],
      keys,
    );
  }
}
