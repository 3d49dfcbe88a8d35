// Scan, and the proxy of it that each validator serves.
import * as z from 'zod/mini';
import { formatInstant } from '../../core/base/time';
import { bodyOf, refuse, routes, under, type Request, type Route } from '../http/route';
import type { Contract } from '../ledger/contracts';
import { TICK } from '../setup/amulet-config';
import { allWithState, contractJson, withState } from './contract-json';
import { holdingsSummary } from './holdings';
import { INSTRUMENT, REGISTRY_ROUTES } from './registry';

/** No governance runs, so what stands for `DsoRules` is no contract: it has no id and no blob. */
async function dsoInfo({ splice }: Request): Promise<object> {
  const view = await splice.read();
  const { synchronizerId: activeSynchronizerId, createdAt } = view.rules;
  const payload = {
    dso: splice.dso,
    isDevNet: true,
    config: { decentralizedSynchronizer: { activeSynchronizerId } },
  };
  const blank = { template_id: '', contract_id: '', created_event_blob: '' };
  return {
    sv_user: splice.sv.role.operator,
    sv_party_id: splice.sv.party,
    dso_party_id: splice.dso,
    voting_threshold: 1,
    latest_mining_round: withState(view.rounds('OpenMiningRound').at(-1)!),
    amulet_rules: withState(view.rules),
    dso_rules: {
      contract: { ...blank, payload, created_at: formatInstant(createdAt) },
      domain_id: activeSynchronizerId,
    },
    sv_node_states: [],
    initial_round: '0',
  };
}

/** The wallet SDK knows a missing preapproval by these words. */
export const noPreapproval = (party: string): never =>
  refuse(404, `No TransferPreapproval found for party: ${party}`);

const IN_SCAN_AND_PROXY = routes('public', {
  'GET /dso': dsoInfo,
  'GET /dso-party-id': ({ splice }) => ({ dso_party_id: splice.dso }),
  async 'GET /featured-apps/{}'({ splice, inPath }) {
    const right = (await splice.read('FeaturedAppRight')).featuredAppRightOf(inPath);
    return { featured_app_right: right && contractJson(right) };
  },
  async 'GET /transfer-preapprovals/by-party/{}'({ splice, inPath }) {
    const preapproval = (await splice.read('TransferPreapproval')).preapprovalOf(inPath);
    return { transfer_preapproval: withState(preapproval ?? noPreapproval(inPath)) };
  },
  'POST /holdings/summary': holdingsSummary,
});

const cachedId = z.nullish(z.string());
const cachedIds = z.array(z.string());

const byContractId = (rounds: Contract[], cached: string[]): object =>
  Object.fromEntries(rounds.map((round) => [round.contractId, withState(round, cached)]));

/** Nothing meters traffic, so all that was bought is left. */
async function trafficStatus({ splice, inPath }: Request): Promise<object> {
  if (!/^(PAR|MED)::.+::./.test(inPath))
    refuse(400, `${inPath} is no member's id, such as PAR::name::1220….`);
  const bought = (await splice.read('MemberTraffic'))
    .all('MemberTraffic')
    .filter(({ payload }) => payload.memberId === inPath)
    .reduce((total, { payload }) => total + Number(payload.totalPurchased), 0);
  const actual = { total_consumed: 0, total_limit: bought };
  return { traffic_status: { actual, target: { total_purchased: bought } } };
}

const IN_SCAN = routes('public', {
  async 'POST /amulet-rules'(request) {
    const body = bodyOf(request, z.object({ cached_amulet_rules_contract_id: cachedId }));
    const { rules } = await request.splice.read();
    return { amulet_rules_update: withState(rules, Object.values(body)) };
  },
  async 'POST /external-party-amulet-rules'(request) {
    const body = bodyOf(
      request,
      z.object({ cached_external_party_amulet_rules_contract_id: cachedId }),
    );
    const { factory } = await request.splice.read();
    return { external_party_amulet_rules_update: withState(factory, Object.values(body)) };
  },
  async 'POST /open-and-issuing-mining-rounds'(request) {
    const cached = bodyOf(
      request,
      z.object({
        cached_open_mining_round_contract_ids: cachedIds,
        cached_issuing_round_contract_ids: cachedIds,
      }),
    );
    const [view, ids] = [await request.splice.read(), Object.values(cached).flat()];
    return {
      time_to_live_in_microseconds: Number(TICK / 2n),
      open_mining_rounds: byContractId(view.rounds('OpenMiningRound'), ids),
      issuing_mining_rounds: byContractId(view.rounds('IssuingMiningRound'), ids),
    };
  },
  'GET /featured-apps': async ({ splice }) => ({
    featured_apps: (await splice.read('FeaturedAppRight'))
      .all('FeaturedAppRight')
      .map(contractJson),
  }),
  'GET /domains/{}/members/{}/traffic-status': trafficStatus,
  'GET /splice-instance-names': () => ({
    network_name: 'Splice',
    network_favicon_url: '',
    amulet_name: INSTRUMENT.name,
    amulet_name_acronym: INSTRUMENT.symbol,
    name_service_name: 'Amulet Name Service',
    name_service_name_acronym: 'ANS',
  }),
});

const IN_PROXY = routes('public', {
  'GET /amulet-rules': async ({ splice }) => ({
    amulet_rules: withState((await splice.read()).rules),
  }),
  async 'GET /open-and-issuing-mining-rounds'({ splice }) {
    const view = await splice.read();
    return {
      open_mining_rounds: allWithState(view.rounds('OpenMiningRound')),
      issuing_mining_rounds: allWithState(view.rounds('IssuingMiningRound')),
    };
  },
});

const IN_VERSION_1 = routes('public', { 'POST /holdings/summary': holdingsSummary });

export const HEALTH_ROUTES = routes('public', { 'GET /readyz': () => {}, 'GET /livez': () => {} });

export const SCAN_ROUTES: Route[] = [
  ...under('/api/scan', HEALTH_ROUTES),
  ...under('/api/scan/v0', [...IN_SCAN_AND_PROXY, ...IN_SCAN]),
  ...under('/api/scan/v1', IN_VERSION_1),
  ...REGISTRY_ROUTES,
];

export const SCAN_PROXY_ROUTES: Route[] = [
  ...under('/v0/scan-proxy', [...IN_SCAN_AND_PROXY, ...IN_PROXY, ...REGISTRY_ROUTES], 'user'),
  ...under('/v1/scan-proxy', IN_VERSION_1, 'user'),
];
