import { storageOf } from '../kinds/canton/nodes';
import { requirePoolsFit } from '../kinds/canton/pools';
import type { Host } from '../host/home';
import type { NetworkManager, NetworkStatus } from '../manager/manager';
import { DEFAULT_NETWORK } from '../records/names';
import { toSpec, type NetworkSpec } from '../records/spec';
import { failed, ok, warning, type Finding } from './finding';
import * as machine from './machine-checks';

const runsCanton = ({ kind }: NetworkSpec): boolean => kind === 'docker' || kind === 'local';

const usesPostgres = (spec: NetworkSpec): boolean =>
  runsCanton(spec) && storageOf(spec) === 'postgres';

const usesDocker = (spec: NetworkSpec): boolean =>
  spec.kind === 'docker' || spec.kind === 'localnet' || usesPostgres(spec);

function poolsCheck(spec: NetworkSpec): Finding {
  try {
    const { total, maxConnections } = requirePoolsFit(spec);
    return ok('Postgres', `${spec.name} opens up to ${total} of ${maxConnections} connections.`);
  } catch (error) {
    return failed('Postgres', error, true);
  }
}

async function composeCheck({ env }: Host): Promise<Finding> {
  const { Compose } = await import('../kinds/localnet/compose');
  return Compose.find(env).then(
    () => ok('Docker Compose', 'New enough for LocalNet.'),
    (error: unknown) => failed('Docker Compose', error, true),
  );
}

function networkCheck({ name, problem }: NetworkStatus): Finding[] {
  const fix = problem?.wayOut ?? `See \`logs --network ${name}\`.`;
  return problem ? [warning(`Network ${name}`, problem.message, fix)] : [];
}

/**
 * With `only`, checks what that network needs. Without, checks everything; a lack is then a problem
 * only where a network that exists needs the thing. No lack is told twice, nor one that is `told` already.
 */
export async function examine(
  manager: NetworkManager,
  only?: NetworkSpec,
  told: string[] = [],
): Promise<Finding[]> {
  const { host } = manager;
  const networks = await manager.list();
  const specs = only ? [only] : networks.flatMap(({ spec }) => spec ?? []);
  const typical = toSpec(DEFAULT_NETWORK, {});
  const inDocker = specs.find(usesDocker);
  const local = specs.find(({ kind }) => kind === 'local');

  const checks: (Finding | Finding[] | Promise<Finding | Finding[]>)[] = [];
  if (!only || inDocker) {
    const { dockerChecks } = await import('./docker-checks');
    checks.push(dockerChecks(host, inDocker ?? typical, inDocker !== undefined));
  }
  if (specs.some(({ localnet }) => localnet?.folder ?? localnet?.release))
    checks.push(composeCheck(host));
  if (!only || runsCanton(only))
    checks.push(machine.memoryCheck(specs.find(runsCanton) ?? typical));
  checks.push(machine.diskCheck(host));
  if (only?.kind !== 'remote' && only?.kind !== 'localnet')
    checks.push(machine.portsCheck(only ?? typical, networks));
  if (!only || local) {
    checks.push(machine.javaCheck(host, local !== undefined));
    checks.push(machine.cantonCheck(host, local ?? typical, local !== undefined));
  }
  checks.push(specs.filter(usesPostgres).map(poolsCheck));
  if (!only) checks.push(machine.dpmCheck(host), networks.flatMap(networkCheck));
  const findings = (await Promise.all(checks.map(async (check) => check))).flat();
  const said = new Set(told);
  return findings.filter(
    ({ verdict, message }) => verdict === 'ok' || (!said.has(message) && said.add(message)),
  );
}
