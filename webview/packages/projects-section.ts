import { plural } from '../../src/core/base/words';
import {
  actions,
  button,
  checkbox,
  html,
  link,
  nothing,
  notice,
  runCommand,
  section,
  table,
  type Content,
} from '../shared';
import type { WorkspaceProjects } from './protocol';

export function projectsSection(
  { projects, skipped, cannotBuild, uploadOnChange, trusted }: WorkspaceProjects,
  open: (path: string) => void,
): Content {
  if (projects.length === 0) return nothing;
  const rows = table(
    'Daml projects',
    [
      {
        title: 'Project',
        cell: ({ name, version }) => html`${name} <span class="muted">${version}</span>`,
      },
      { title: 'File', cell: ({ file }) => file, optional: true },
      {
        title: 'DAR',
        cell: ({ dar }) =>
          dar ? link('Open', () => open(dar)) : html`<span class="muted">Not built</span>`,
      },
    ],
    projects,
  );
  return section(
    'In this workspace',
    html`${rows}
    ${
      skipped.length > 0
        ? notice(
            'warning',
            `${plural(skipped.length, 'file')} left out`,
            skipped.map((problem) => html`<div>${problem}</div>`),
          )
        : nothing
    }
    ${actions(button('Build and upload', () => runCommand('canton.buildAndUpload'), { secondary: true, icon: 'tools', disabled: cannotBuild }))}
    ${checkbox(cannotBuild ? 'Upload whenever a DAR changes' : 'Build and upload on every change', uploadOnChange, () => runCommand('canton.toggleUploadOnChange'), { disabled: !trusted })}`,
  );
}
