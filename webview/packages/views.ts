import { fieldsText, type TemplateSummary } from '../../src/daml/values/description';
import { plural } from '../../src/core/base/words';
import type { Difference, PackageContents } from '../../src/workflows/packages';
import {
  actions,
  badge,
  button,
  disclosure,
  facts,
  html,
  icon,
  link,
  notice,
  nothing,
  runCommand,
  type Content,
} from '../shared';
import type { Refusal } from './protocol';

export const labelOf = ({ name, version }: { name: string; version: string }): string =>
  `${name} ${version}`;

export const dependenciesView = (packages: PackageContents['dependencies']): Content =>
  packages.length > 0 &&
  html`<span class="dependencies">
    ${packages.map(({ name, version }) => html`<span>${name} <span class="muted">${version}</span></span>`)}
  </span>`;

function definitionView(definition: TemplateSummary, usable: boolean): Content {
  const { kind, name, fields, keyType, interfaces, choices, packageId, packageName } = definition;
  const compose = (): unknown =>
    runCommand('canton.composeCommand', { template: name, packageId, packageName });
  const [module, entity] = name.split(':');
  const head = html`<span class="definition">
    ${entity} <span class="muted">in ${module}</span>
    ${kind === 'interface' ? badge('interface') : nothing}
  </span>`;
  const typed = (label: string, type?: string): [Content, Content] => [
    label,
    type && html`<span class="mono">${type}</span>`,
  ];
  const choiceView = (choice: TemplateSummary['choices'][number]): Content =>
    html`<li>
      <span class="mono strong">${choice.name}</span>
      <span class="mono">: ${choice.returnType}</span>
      ${choice.consuming ? nothing : badge('nonconsuming')}
      ${choice.interfaceId ? badge(`from ${choice.interfaceId.split(':').at(-1)}`) : nothing}
      ${choice.argument.length > 0 ? html`<div class="mono muted">with ${fieldsText(choice.argument)}</div>` : nothing}
    </li>`;
  const typesView = fields.map((field) => html`<div class="mono">${fieldsText([field])}</div>`);
  const choicesView = html`<ul class="choices" aria-label="Choices of ${name}">
    ${choices.map(choiceView)}
  </ul>`;
  return disclosure(
    head,
    html`${facts([
      [kind === 'template' ? 'Fields' : 'View', fields.length > 0 && typesView],
      typed('Key', keyType),
      typed(
        kind === 'template' ? 'Implements' : 'Requires',
        interfaces.map((id) => id.split(':').at(-1)).join(', '),
      ),
      ['Choices', choicesView],
    ])}
    ${usable && kind === 'template' ? html`<div>${link('Create a contract', compose)}</div>` : nothing}`,
  );
}

/** With `usable`, each template offers to create a contract. */
export function definitionsView(
  { definitions, modules }: PackageContents,
  usable: boolean,
): Content {
  if (definitions.length === 0) {
    return html`<p class="muted">
      It has no templates or interfaces, only the types and functions of
      ${plural(modules.length, 'module')}.
    </p>`;
  }
  return html`<div class="stack tight">
    ${definitions.map((each) => definitionView(each, usable))}
  </div>`;
}

const CHANGE_ICONS = { added: 'diff-added', removed: 'diff-removed', changed: 'diff-modified' };

const changesView = (changes: Difference['changes'], markBreaking: boolean): Content =>
  html`<ul class="changes" aria-label="Changes">
    ${changes.map(
      ({ kind, where, message, breaking }) =>
        html`<li class="change ${kind}">
          ${icon(CHANGE_ICONS[kind], kind)}
          <div>
            <div class="mono">${where}</div>
            ${message} ${breaking && markBreaking ? badge('breaking', 'error') : nothing}
          </div>
        </li>`,
    )}
  </ul>`;

export function differenceView({
  compatible,
  verdict,
  changes,
  changedSources = [],
}: Difference): Content {
  return html`${notice(compatible ? 'success' : 'warning', verdict)}
  ${changes.length > 0 ? changesView(changes, true) : html`<p class="muted">No template, choice or type differs.</p>`}
  ${changedSources.length > 0 ? html`<p class="muted">Sources that differ: ${changedSources.join(', ')}</p>` : nothing}`;
}

/** Why it was refused, and a button for each way out. */
export function refusalView(
  { conflict, canBump }: Refusal,
  replace: () => unknown,
  resettable: boolean,
): Content {
  const { summary, problems, bumpTo, packageName, dependencyOf, unvet } = conflict;
  const secondary = { secondary: true };
  const bump = (): unknown => runCommand('canton.bumpVersion', { name: packageName, to: bumpTo });
  const ownCure = bumpTo ? `Build it as version ${bumpTo}` : 'Make the change compatible';
  const advice = dependencyOf
    ? `Build ${dependencyOf} against the vetted build of ${packageName}`
    : ownCure;
  return notice(
    'error',
    summary,
    html`${problems.length > 0 ? changesView(problems, false) : nothing}
      <div>Nothing was changed. ${advice}, or make room for it.</div>
      ${actions(
        canBump ? button(`Bump to ${bumpTo} and build`, bump, secondary) : nothing,
        unvet.length > 0
          ? button(
              `Unvet ${unvet.length > 2 ? plural(unvet.length, 'package') : unvet.map(labelOf).join(' and ')}, and go on`,
              replace,
              secondary,
            )
          : nothing,
        resettable
          ? button('Reset network…', () => runCommand('canton.resetNetwork'), secondary)
          : nothing,
      )}`,
  );
}
