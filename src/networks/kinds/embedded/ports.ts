// Which ports the embedded ledger is asked for, by listener, such as `participant1/ledger`.
import { participantNamesOf } from '../../../core/canton/ids';
import type { EmbeddedConfig } from '../../../embedded/base/config';
import { LOCALNET_PORTS } from '../../../splice/ledger/localnet';
import { isFirstPortRequired, namedPorts, type PortName } from '../../records/node-settings';
import { USUAL_PORT } from '../../host/ports';
import type { NetworkSpec } from '../../records/spec';

type Ports = Record<string, number>;
type Wishes = Pick<EmbeddedConfig, 'ports' | 'usualPorts' | 'strictPorts'>;

const LISTENERS: Partial<Record<PortName, string>> = {
  ledgerApi: 'ledger',
  adminApi: 'admin',
  jsonApi: 'json',
  sequencerAdminApi: 'sequencer',
  mediatorAdminApi: 'mediator',
};

function firstListeners(spec: NetworkSpec): { ledger: string; json: string } {
  const [first] = participantNamesOf(spec);
  return { ledger: `${first}/ledger`, json: `${first}/json` };
}

/** `last` are those of the last start, which are kept so that an app's settings hold. */
export function portWishes(spec: NetworkSpec, last: Ports = {}): Wishes {
  const { ledger, json } = firstListeners(spec);
  const ports = Object.fromEntries(
    namedPorts(spec).map(({ node, api, port }) => [`${node}/${LISTENERS[api]}`, port]),
  );
  if (spec.splice) {
    if (spec.port) ports[ledger] ??= spec.port;
    for (const [listener, port] of Object.entries(LOCALNET_PORTS)) ports[listener] ??= port;
  }
  if (isFirstPortRequired(spec)) {
    ports[ledger] ??= spec.port ?? USUAL_PORT;
    ports[json] ??= ports[ledger] - 1;
  }
  const usualPorts = { ...last, [ledger]: spec.port ?? last[ledger] ?? USUAL_PORT };
  // It follows the Ledger API, and so returns to its usual port once that is free.
  delete usualPorts[json];
  return { ports, usualPorts, strictPorts: spec.strictPorts };
}

/** A sentence for each port that an app would look for in vain. */
export function movedPorts(spec: NetworkSpec, last: Ports | undefined, used: Ports): string[] {
  const { ledger, json } = firstListeners(spec);
  const expected = {
    [ledger]: spec.port ?? last?.[ledger],
    [json]: used[ledger] - 1,
    ...portWishes(spec).ports,
  };
  const labels = { [ledger]: 'the Ledger API', [json]: 'the JSON API' };
  return Object.entries(expected)
    .filter(([key, port]) => port && used[key] && port !== used[key])
    .map(
      ([key, port]) => `Port ${port} is taken, so ${labels[key] ?? key} listens on ${used[key]}.`,
    );
}
