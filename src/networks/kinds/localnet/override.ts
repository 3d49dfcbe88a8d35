// The one file that is laid over LocalNet's own, which stay as they are.
import { freePorts, LOOPBACK } from '../../host/ports';
import type { ComposeModel, ComposePort } from './compose';

export interface Adjustments {
  project: string;
  /** Engines before API 1.44 refuse `start_interval`. */
  oldEngine: boolean;
  /** Services whose health check cannot run. */
  unchecked: ReadonlySet<string>;
}

/** Gives each published port its usual number where that is free, and says which have moved. */
export async function choosePorts({ services }: ComposeModel): Promise<string[]> {
  const ports = Object.entries(services).flatMap(([service, { ports = [] }]) =>
    ports.map((port) => ({ service, port, wish: Number(port.published) || 0 })),
  );
  const chosen = await freePorts(ports.map(({ wish }) => wish));
  return ports.flatMap(({ service, port, wish }, index) => {
    port.published = `${chosen[index]}`;
    const moved = wish !== 0 && wish !== chosen[index];
    return moved ? `Port ${wish} is taken, so ${service} has ${chosen[index]} in its place.` : [];
  });
}

const onLoopback = ({ published, target, protocol = 'tcp' }: ComposePort): string =>
  `${LOOPBACK}:${published}:${target}/${protocol}`;

export function overrideText({ services }: ComposeModel, adjustments: Adjustments): string {
  const { project, oldEngine, unchecked } = adjustments;
  const quoted = JSON.stringify;
  const lines = Object.entries(services).flatMap(([name, { ports, restart, healthcheck }]) => {
    const check = [
      oldEngine && healthcheck?.start_interval && '      start_interval: !reset null',
      unchecked.has(name) && '      test: ["CMD-SHELL", "exit 0"]\n      interval: 2s',
    ].filter(Boolean);
    return [
      `  ${quoted(name)}:`,
      // Names such as `postgres` and `nginx` are often taken.
      `    container_name: ${quoted(`${project}-${name}`)}`,
      ports && `    ports: !override ${quoted(ports.map(onLoopback))}`,
      restart === 'always' && '    restart: unless-stopped',
      ...(check.length > 0 ? ['    healthcheck:', ...check] : []),
    ].filter(Boolean);
  });
  const network = ['networks:', '  default:', `    name: ${quoted(project)}`];
  return ['# Written anew at each start.', ...network, 'services:', ...lines, ''].join('\n');
}
