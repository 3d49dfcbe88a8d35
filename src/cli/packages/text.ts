import { fieldsText, type TemplateSummary } from '../../daml/values/description';
import { plural } from '../../core/base/words';
import { shortId } from '../../core/canton/ids';
import type {
  DarContents,
  Difference,
  PackageListing,
  Upload,
  VettingChange,
} from '../../workflows/packages';
import { indent, table } from '../shared/output';

function definitionText({
  kind,
  name,
  fields,
  keyType,
  interfaces,
  choices,
}: TemplateSummary): string {
  const own = choices.filter(({ interfaceId }) => !interfaceId);
  const lines = [
    table(fields.map((field) => [field.name, `: ${field.typeName}`])),
    keyType && `key : ${keyType}`,
    ...interfaces.map((id) => `${kind === 'template' ? 'implements' : 'requires'} ${id}`),
    ...own.map(({ name: choice, consuming, argument, returnType }) => {
      const takes = argument.length > 0 ? ` with ${fieldsText(argument)}` : '';
      return `${consuming ? '' : 'nonconsuming '}choice ${choice} : ${returnType}${takes}`;
    }),
  ];
  return `${kind} ${name}\n${indent(lines.filter(Boolean).join('\n'))}`;
}

export function contentsText(dar: DarContents): string {
  const facts = [
    ['Package', `${dar.name} ${dar.version}`],
    ['Package id', dar.mainPackageId],
    ['Daml-LF', dar.lfVersion],
    [
      'Made by',
      dar.assembled
        ? 'Canton Workbench: assembled, not compiled'
        : `SDK ${dar.sdkVersion ?? 'unknown'}`,
    ],
    [
      'Holds',
      `${plural(dar.packageCount, 'package')}, ${plural(dar.sources.length, 'source file')}`,
    ],
    ...dar.dependencies.map(({ name, version }, at) => [
      at === 0 ? 'Depends on' : '',
      `${name} ${version}`,
    ]),
  ];
  return [table(facts), ...dar.definitions.map(definitionText)].join('\n\n');
}

export function uploadText(
  { name, version, mainPackageId, participants, unvetted, notes }: Upload,
  dryRun = false,
): string {
  const state = ({ changed, vettedOn }: Upload['participants'][number]): string => {
    if (vettedOn.length === 0) return dryRun ? 'would be uploaded' : 'uploaded, not vetted';
    const done = dryRun ? 'would be vetted' : 'uploaded, and vetted';
    return `${changed ? done : 'already vetted'} on ${vettedOn.join(', ')}`;
  };
  const lines = [
    table(participants.map((each) => [each.name, state(each)])),
    ...unvetted.map(
      (pkg) =>
        `${dryRun ? 'Would unvet' : 'Unvetted'} ${pkg.name} ${pkg.version} (${shortId(pkg.id)}).`,
    ),
    ...notes,
  ];
  return `${name} ${version}  ${mainPackageId}\n${indent(lines.join('\n'))}`;
}

export function listingText({ participants, packages }: PackageListing): string {
  const rows = packages.map(({ id, name, version, uploadedTo }) => [
    name,
    version,
    id.slice(0, 12),
    ...participants.map((participant) => {
      const vettedOn = uploadedTo.find((each) => each.participant === participant.name)?.vettedOn;
      if (!vettedOn) return participant.error ? '?' : '-';
      return vettedOn.length > 0 ? `vetted on ${vettedOn.join(', ')}` : 'uploaded, not vetted';
    }),
  ]);
  return [
    rows.length > 0
      ? table([['PACKAGE', 'VERSION', 'ID', ...participants.map(({ name }) => name)], ...rows])
      : 'No packages are uploaded.',
    ...participants.flatMap(({ name, error }) => (error ? [`${name}: ${error}`] : [])),
  ].join('\n');
}

export const vettingText = (changes: VettingChange[]): string =>
  table(
    changes.map(({ participant, synchronizer, vet, unvet }) => {
      const done = [
        vet.length > 0 && `vetted ${plural(vet.length, 'package')}`,
        unvet.length > 0 && `unvetted ${plural(unvet.length, 'package')}`,
      ];
      return [participant, synchronizer, done.filter(Boolean).join(', ') || 'nothing to do'];
    }),
  );

const MARKS = { added: '+', removed: '-', changed: '~' };

export function differenceText({ verdict, changes, changedSources = [] }: Difference): string {
  const rows = changes.map(({ kind, where, message, breaking }) => [
    MARKS[kind],
    where,
    breaking ? `BREAKING: ${message}` : message,
  ]);
  return [
    verdict,
    rows.length > 0 ? table(rows) : 'No template, choice or type differs.',
    ...(changedSources.length > 0 ? [`Sources that differ: ${changedSources.join(', ')}`] : []),
  ].join('\n\n');
}
