import { table } from '../../core/base/table';
import { shortId } from '../../core/canton/ids';
import { KIND_LABELS } from '../../networks/records/names';
import type { UpResult } from '../../networks/up';
import type { Outcome } from '../shared/action';
import { indent } from '../shared/output';

/** The endpoints lie at the top, so that `up --json` can be used wherever endpoints are asked for. */
export function statusJson({ endpoints, spec, ...status }: UpResult): object {
  return { participants: [], synchronizers: [], ...endpoints, ...status, settings: spec };
}

export function statusText({
  name,
  kind,
  state,
  endpoints,
  problem,
  warnings,
  project,
}: UpResult): string {
  const api = (label: string, address?: string): string => (address ? `${label} ${address}` : '');
  const rows = [
    ...(endpoints?.participants ?? []).map((each) => [
      each.name,
      api('Ledger API', each.ledgerApi),
      api('Admin API', each.adminApi),
      api('JSON API', each.jsonApi),
      api('Validator API', each.validatorApi),
    ]),
    ...(endpoints?.synchronizers ?? []).map((each) => [
      each.alias,
      api('sequencer ', each.sequencerAdminApi),
      api('mediator ', each.mediatorAdminApi),
      shortId(each.id),
    ]),
  ];
  const scan = api('Scan API', endpoints?.scanApi);
  const declared = project && [
    ...project.dars.map(({ path, mainPackageId }) => [
      'DAR',
      `${path} (${shortId(mainPackageId)})`,
    ]),
    ...Object.values(project.parties).map((party) => ['party', party]),
    ...project.users.map((user) => ['user', user]),
    ...(project.scripts ?? []).map(({ name, ran }) => [
      'script',
      ran ? name : `${name} (ran before)`,
    ]),
  ];
  const details = [
    table(rows),
    scan,
    endpoints?.tls && `gRPC needs TLS. Trust ${endpoints.tls.caFile}`,
    declared && table(declared),
    problem?.message,
    problem?.wayOut,
    ...warnings.map((warning) => `warning: ${warning}`),
  ];
  const title = `${name}${kind ? ` (${KIND_LABELS[kind]})` : ''}: ${state}`;
  return [title, ...details.flatMap((text) => (text ? indent(text) : []))].join('\n');
}

export const statusOutcome = (status: UpResult): Outcome => ({
  json: statusJson(status),
  text: statusText(status),
});
