import {
  badge,
  disclosure,
  facts,
  hashView,
  html,
  idView,
  notice,
  partiesView,
  section,
  table,
  timeView,
  type Content,
  type Tone,
} from '../shared';
import type { Checked } from './protocol';

const VERDICTS: Record<Checked['verdict'], [Tone, string]> = {
  verified: ['success', 'The signatures hold'],
  'not-verified': ['error', 'The signatures do not hold'],
  unchecked: ['info', 'The signatures were not checked'],
};

const amount = (digits: string): Content => html`<span class="mono">${digits}</span>`;

function fieldsView({ fields, feedId }: Checked): Content {
  return facts([
    ['Feed', hashView(feedId, 'feed id')],
    ['Price', fields && amount(fields.price)],
    ['Bid', fields && amount(fields.bid)],
    ['Ask', fields && amount(fields.ask)],
    ['Valid from', fields && timeView(fields.validFrom)],
    ['Observed', fields && timeView(fields.observedAt)],
    ['Expires', fields && timeView(fields.expiresAt)],
  ]);
}

function contextView(report: Checked): Content {
  return facts([
    ['Config digest', hashView(report.configDigest, 'config digest')],
    ['Epoch', report.epoch],
    ['Round', report.round],
    ['Extra hash', hashView(report.extraHash)],
    ['Native fee', report.fields && amount(report.fields.nativeFee)],
    ['LINK fee', report.fields && amount(report.fields.linkFee)],
  ]);
}

function signersView({ signatures, verdict, configCid, configOwners }: Checked): Content {
  const standing = (oracle?: number): Content => {
    if (oracle !== undefined) return badge(`oracle ${oracle + 1}`, 'success');
    return verdict === 'unchecked' ? badge('not checked') : badge('not an oracle', 'error');
  };
  return html`${table<Checked['signatures'][number]>(
    'Signers',
    [
      {
        title: 'Address',
        cell: ({ address }) => (address ? idView(`0x${address}`, 'address') : 'none'),
      },
      { title: 'Standing', cell: ({ oracle }) => standing(oracle) },
    ],
    signatures,
  )}
  ${
    configCid &&
    facts([
      ['VerifierConfig', idView(configCid, 'contract id')],
      ['Vouched for by', partiesView(configOwners ?? [])],
    ])
  }`;
}

export function reportView(report: Checked): Content {
  const [tone, headline] = VERDICTS[report.verdict];
  return html`${notice(tone, headline, report.explanation)}
  ${report.warnings.map((warning) => notice('warning', warning))}
  ${section('Report', html`${fieldsView(report)} ${disclosure('Context and fees', contextView(report))}`)}
  ${section('Signers', signersView(report))}`;
}
