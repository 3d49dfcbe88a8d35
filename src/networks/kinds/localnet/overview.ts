// What the editor and the command line show of a LocalNet: its containers, its auth and its pages.
import { get } from 'node:http';
import { inputError, WorkbenchError } from '../../../core/base/errors';
import { table } from '../../../core/base/table';
import { LOOPBACK } from '../../host/ports';
import { usesOAuth } from './auth';
import { healthOf, healthText, type ServiceHealth } from './health';
import { Layout, type Page } from './layout';
import { notRunning, withProject, type LocalNetInstance } from './instance';

export interface Overview {
  project: string;
  auth: Record<string, 'shared-secret' | 'oauth2'>;
  services: ServiceHealth[];
  pages: Page[];
}

export async function runningLayout(instance: LocalNetInstance): Promise<Layout> {
  const layout = new Layout(await withProject(instance, (project) => project.services()));
  if (layout.participants.length === 0) throw notRunning(instance);
  return layout;
}

export function overviewOf(instance: LocalNetInstance): Promise<Overview> {
  return withProject(instance, async (project) => {
    const services = await project.services();
    if (services.length === 0) throw notRunning(instance);
    const layout = new Layout(services);
    const auth = Object.fromEntries(
      layout.roles.map(
        (role) => [role.name, usesOAuth(layout, role) ? 'oauth2' : 'shared-secret'] as const,
      ),
    );
    return { project: project.name, auth, services: await healthOf(services), pages: layout.pages };
  });
}

export function overviewText({ project, auth, services, pages }: Overview): string {
  const pageRows = pages.map(({ name, participant = '', url, user }) => [
    name,
    participant,
    url,
    user ?? '',
  ]);
  return [
    `Compose project ${project}`,
    table([['Participant', 'Auth'], ...Object.entries(auth)]),
    ...(pages.length > 0
      ? [table([['Page', 'Participant', 'Address', 'Sign in as'], ...pageRows])]
      : []),
    // Last, because a terminal and an output pane show the end.
    healthText(services),
  ].join('\n\n');
}

/** Browsers resolve `*.localhost` themselves and many systems do not, so this dials loopback. */
function statusOfPage({ url }: Page): Promise<number | undefined> {
  const { host, port } = new URL(url);
  const signal = AbortSignal.timeout(10_000);
  return new Promise((resolve) => {
    get({ host: LOOPBACK, port, headers: { host }, agent: false, signal }, (response) => {
      response.destroy();
      resolve(response.statusCode);
    }).on('error', () => resolve(undefined));
  });
}

/** A page that answers. Without `participant`, the first that has such a page. */
export async function pageToOpen(
  instance: LocalNetInstance,
  name: string,
  participant?: string,
): Promise<Page> {
  const { pages } = await runningLayout(instance);
  const wayOut = 'See `localnet status`.';
  if (pages.length === 0)
    throw new WorkbenchError("This LocalNet's web pages are not running.", { wayOut });
  const page = pages.find(
    (each) =>
      each.name === name && (!participant || (each.participant ?? participant) === participant),
  );
  if (!page) {
    const known = pages.map((each) =>
      each.participant ? `${each.name} of ${each.participant}` : each.name,
    );
    throw inputError(
      `LocalNet has no page "${name}"${participant ? ` of ${participant}` : ''}.`,
      `It has: ${known.join(', ')}.`,
    );
  }
  const status = await statusOfPage(page);
  if (status !== undefined && status < 500) return page;
  throw new WorkbenchError(
    `${page.url} ${status ? `answers with HTTP ${status}` : 'does not answer'}.`,
    { wayOut },
  );
}
