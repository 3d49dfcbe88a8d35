// The form's first line: which template, and what to do with it.
import type { TemplateSummary } from '../../src/daml/values/description';
import { html, select, type Content } from '../shared';
import { choiceKey, type Draft } from './draft';

const CREATE = '';

/** The template's own name comes first: a long module would push it out of sight. */
function templateLabel({ name, kind, packageName }: TemplateSummary, hasNamesake: boolean): string {
  const [module, entity] = name.split(':');
  return `${entity} (${kind === 'interface' ? 'interface ' : ''}in ${module}${hasNamesake ? ` of ${packageName}` : ''})`;
}

export function targetView(
  templates: TemplateSummary[],
  draft: Draft,
  turnTo: (changes: Partial<Draft>) => void,
): Content {
  const template = templates.find(({ id }) => id === draft.templateId);
  const counts = new Map<string, number>();
  for (const { name } of templates) counts.set(name, (counts.get(name) ?? 0) + 1);
  const templateChoices = templates.map((each) => ({
    value: each.id,
    label: templateLabel(each, counts.get(each.name) !== 1),
    group: `${each.packageName} ${each.packageVersion}`,
  }));
  const pickTemplate = (templateId: string): void => {
    const picked = templates.find(({ id }) => id === templateId);
    const first = picked?.kind === 'interface' ? picked.choices[0] : undefined;
    turnTo({ templateId, choice: first && choiceKey(first), contractId: '' });
  };
  const actionChoices = [
    ...(template?.kind === 'interface' ? [] : [{ value: CREATE, label: 'Create' }]),
    ...(template?.choices ?? []).map((choice) => ({
      value: choiceKey(choice),
      label: choice.consuming ? choice.name : `${choice.name} (nonconsuming)`,
      group: choice.interfaceId
        ? `Exercise through ${choice.interfaceId.split(':').at(-1)}`
        : 'Exercise',
    })),
  ];
  const pickAction = (choice: string): void => turnTo({ choice: choice || undefined });
  return html`<div class="toolbar wide">
    ${select('Template', draft.templateId, templateChoices, pickTemplate, { placeholder: 'Choose a template…' })}
    ${select('Action', draft.choice ?? CREATE, actionChoices, pickAction, { disabled: !template })}
  </div>`;
}
