import { looksLikeJson } from '../../src/core/base/json';
import type { MessageVerdict, SignedMessage } from '../../src/workflows/signatures';
import {
  actions,
  button,
  checkbox,
  codeView,
  disclosure,
  facts,
  html,
  idView,
  Job,
  mount,
  notice,
  Page,
  partyPicker,
  partyView,
  section,
  select,
  tabs,
  textField,
  type Content,
} from '../shared';
import type { MessageInput, SignaturesProtocol } from './protocol';

const TABS = { sign: 'Sign', verify: 'Verify', challenge: 'Challenge' };

const ENCODINGS = [
  { value: 'text', label: 'Text, as UTF-8' },
  { value: 'hex', label: 'Bytes, in hex' },
] as const;

interface State extends MessageInput {
  tab: keyof typeof TABS;
  party: string;
  /** The Verify tab's own choice; empty for the party that the message names. */
  signer: string;
  signed: string;
  challenge: string;
}

function verdictView({ verified, explanation, party, message, signedBy }: MessageVerdict): Content {
  return html`${notice(verified ? 'success' : 'error', verified ? 'Verified' : 'Not verified', explanation)}
  ${facts([
    ['Party', party && partyView(party)],
    ['Message', html`<span class="mono prewrap">${message}</span>`],
    ['Signed by', signedBy.length > 0 && signedBy.map((key) => idView(key, 'fingerprint'))],
  ])}`;
}

function textOf(signed: SignedMessage): string {
  const signatures = signed.signatures.map(({ daml: _daml, ...rest }) => rest);
  return JSON.stringify({ ...signed, signatures }, null, 2);
}

function signedView(signed: SignedMessage, verify: () => void): Content {
  const daml = signed.signatures.flatMap((signature) => signature.daml ?? []);
  const hint =
    daml.length > 0
      ? 'With DA.Crypto.Text, each of these is True.'
      : 'Daml checks only secp256k1 signatures. Onboard a party with a key on that curve.';
  const inDaml = html`<p class="muted">${hint}</p>
    ${daml.map((call) => codeView(call, 'Daml expression'))}`;
  return section(
    'Signed message',
    html`${codeView(textOf(signed), 'signed message')} ${disclosure('Check it in Daml', inDaml)}`,
    { actions: button('Verify it', verify, { secondary: true }) },
  );
}

class SignaturesPage extends Page<SignaturesProtocol, State> {
  protected readonly heading = 'Message signatures';
  protected override readonly lead =
    "Sign with a party's keys outside the ledger, and check who holds them.";

  private readonly signing = new Job<SignedMessage>(this, 'Signing…');
  private readonly verdict = new Job<MessageVerdict>(this, 'Reading the topology…');
  private readonly issuing = new Job(this);
  private readonly answering = new Job(this, 'Signing…');

  constructor() {
    super({
      tab: 'sign',
      party: '',
      signer: '',
      message: '',
      encoding: 'text',
      keccak: false,
      signed: '',
      challenge: '',
    });
  }

  protected override kept(state: State, sameNetwork: boolean): State {
    return sameNetwork ? state : { ...state, party: '', challenge: '' };
  }

  /** A result is shown only beside the input that it is for. */
  private edit(changes: Partial<State>): void {
    this.setState(changes);
    for (const job of [this.signing, this.verdict, this.issuing, this.answering]) job.reset();
  }

  protected body(): Content {
    const { tab, party, signer } = this.state;
    const none = 'The one that the message names';
    const picker =
      tab === 'verify'
        ? partyPicker('Party', signer, (signer) => this.edit({ signer }), { none })
        : partyPicker('Party', party, (party) => this.edit({ party, challenge: '' }));
    return html`${tabs('Task', tab, TABS, (tab) => this.edit({ tab }))} ${picker}
    ${tab === 'sign' ? this.signView() : tab === 'verify' ? this.verifyView() : this.challengeView()}
    ${this.verdict.status()} ${this.verdict.value && verdictView(this.verdict.value)}`;
  }

  private verify(): void {
    const input = { ...this.state, party: this.state.signer };
    this.verdict.start((task) => this.request('verify', input, task));
  }

  private messageFields(): Content {
    const { message, encoding, keccak } = this.state;
    return html`${textField('Message', message, (message) => this.edit({ message }), { rows: 3 })}
    ${select('Read it as', encoding, ENCODINGS, (encoding) => this.edit({ encoding }))}
    ${checkbox('The signature is over its Keccak-256 hash', keccak, (keccak) => this.edit({ keccak }))}`;
  }

  private signedField(label: string): Content {
    const hint = 'What signing gave, or bare signatures in hex or base64, one a line.';
    return textField(label, this.state.signed, (signed) => this.edit({ signed }), {
      rows: 5,
      hint,
    });
  }

  private signView(): Content {
    const sign = (): void => this.signing.start((task) => this.request('sign', this.state, task));
    const signed = this.signing.value;
    const verify = (text: string): void => {
      this.edit({ tab: 'verify', signed: text, signer: '' });
      this.verify();
    };
    return html`${this.messageFields()}
    ${actions(button('Sign', sign, { disabled: !this.state.party && 'Choose a party.' }))}
    ${this.signing.status()} ${signed && signedView(signed, () => verify(textOf(signed)))}`;
  }

  private verifyView(): Content {
    const signed = this.state.signed.trim();
    return html`${this.signedField('Signed message')}
    ${signed && !looksLikeJson(signed) ? this.messageFields() : ''}
    ${actions(button('Verify', () => this.verify(), { disabled: !signed }))}`;
  }

  private challengeView(): Content {
    const { party, challenge, signed } = this.state;
    const issue = (): void =>
      this.issuing.start(async (task) => {
        const { text } = await this.request('challenge', { party }, task);
        this.edit({ challenge: text, signed: '' });
      });
    const options = { secondary: Boolean(challenge), disabled: !party && 'Choose a party.' };
    const start = html`<p class="muted">
        Have someone prove that they hold a party's keys now, by signing a fresh text.
      </p>
      ${actions(button('New challenge', issue, options))} ${this.issuing.status()}`;
    if (!challenge) return start;

    const signHere = (): void =>
      this.answering.start(async (task) => {
        const input = { party, message: challenge, encoding: 'text', keccak: false } as const;
        this.edit({ signed: textOf(await this.request('sign', input, task)) });
      });
    const check = (): void =>
      this.verdict.start((task) => this.request('answer', { message: challenge, signed }, task));
    return html`${start}
    ${section(
      'Have the holder sign this',
      html`${codeView(challenge, 'challenge')}
      ${actions(button('Sign it here', signHere, { secondary: true }))} ${this.answering.status()}`,
      { hint: 'Its nonce is random, and passes once.' },
    )}
    ${section(
      'Check the answer',
      html`${this.signedField('Answer')}
      ${actions(button('Check', check, { disabled: !signed.trim() }))}`,
    )}`;
  }
}

mount(SignaturesPage);
