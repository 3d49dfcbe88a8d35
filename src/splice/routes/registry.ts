// The token standard's registry, in versions 1 and 2.
import * as z from 'zod/mini';
import { formatInstant } from '../../core/base/time';
import { bodyOf, party, refuse, routes, type Request, type Route } from '../http/route';
import { formatAmount, sum, valueOfCoin } from '../ledger/amounts';
import type { DsoView } from '../ledger/dso';
import {
  baseContext,
  configStateContext,
  lockedCoinContext,
  transferContext,
  type ChoiceContext,
} from './choice-context';

export const INSTRUMENT = { id: 'Amulet', name: 'Amulet', symbol: 'AMT', decimals: 10 };

const supporting = (...apis: string[]): Record<string, number> =>
  Object.fromEntries(apis.map((api) => [`splice-api-token-${api}`, 1]));

const IN_BOTH_VERSIONS = [
  'holding',
  'transfer-instruction',
  'allocation',
  'allocation-instruction',
];

async function instrument({ splice }: Request): Promise<object> {
  const view = await splice.read('Amulet', 'LockedAmulet');
  const coins = [
    ...view.all('Amulet').map(({ payload }) => payload),
    ...view.all('LockedAmulet').map(({ payload }) => payload.amulet),
  ];
  return {
    ...INSTRUMENT,
    totalSupply: formatAmount(sum(coins.map(valueOfCoin))),
    totalSupplyAsOf: formatInstant(view.now),
    supportedApis: supporting(
      'metadata-v1',
      ...IN_BOTH_VERSIONS.flatMap((api) => [`${api}-v1`, `${api}-v2`]),
      'transfer-events-v2',
    ),
  };
}

const options = z.object({ excludeDebugFields: z.nullish(z.boolean()) });

const argumentsOf = <Arguments>(
  request: Request,
  choiceArguments: z.ZodMiniType<Arguments>,
): Arguments =>
  bodyOf(request, z.object({ choiceArguments }) as z.ZodMiniType<{ choiceArguments: Arguments }>)
    .choiceArguments;

const jsonFor = (request: Request, context: ChoiceContext): object =>
  context.json(bodyOf(request, options).excludeDebugFields);

const factoryFor = (request: Request, view: DsoView, context: ChoiceContext): object => ({
  factoryId: view.factory.contractId,
  choiceContext: jsonFor(request, context),
});

const accountOwner = z.pipe(
  z.object({ owner: party }),
  z.transform(({ owner }) => owner),
);

const transferFactory =
  (side: z.ZodMiniType<string>): Route['answer'] =>
  async (request) => {
    const schema = z.object({ transfer: z.object({ sender: side, receiver: side }) });
    const { sender, receiver } = argumentsOf(request, schema).transfer;
    const view = await request.splice.read('TransferPreapproval', 'FeaturedAppRight');
    const { transferKind, context } = transferContext(view, sender, receiver);
    return { ...factoryFor(request, view, context), transferKind };
  };

const allocationFactory =
  (contextOf: (view: DsoView) => ChoiceContext): Route['answer'] =>
  async (request) => {
    argumentsOf(request, z.object({}));
    const view = await request.splice.read();
    return factoryFor(request, view, contextOf(view).disclose(view.factory));
  };

async function settlementFactory(request: Request): Promise<object> {
  const schema = z.object({ allocations: z.array(z.object({ allocationCid: z.string() })) });
  const named = new Set(argumentsOf(request, schema).allocations.map((each) => each.allocationCid));
  const view = await request.splice.read('AmuletAllocation', 'AmuletAllocationV2', 'LockedAmulet');
  const coins = [...view.all('AmuletAllocation'), ...view.all('AmuletAllocationV2')]
    .filter(({ contractId }) => named.has(contractId))
    .flatMap(({ payload }) => view.byId('LockedAmulet', payload.lockedAmulet) ?? []);
  return factoryFor(request, view, configStateContext(view).disclose(view.factory, ...coins));
}

const onInstruction =
  (movesTheCoin: boolean): Route['answer'] =>
  async (request) => {
    const view = await request.splice.read('AmuletTransferInstruction', 'LockedAmulet');
    const instruction =
      view.byId('AmuletTransferInstruction', request.inPath) ??
      refuse(404, `AmuletTransferInstruction '${request.inPath}' not found.`);
    return jsonFor(request, lockedCoinContext(view, instruction, { movesTheCoin }));
  };

const noAllocation = ({ inPath }: Request): never =>
  refuse(404, `AmuletAllocation '${inPath}' not found.`);

async function executeAllocation(request: Request): Promise<object> {
  const view = await request.splice.read('AmuletAllocation', 'LockedAmulet', 'FeaturedAppRight');
  const allocation = view.byId('AmuletAllocation', request.inPath) ?? noAllocation(request);
  const right = view.featuredAppRightOf(allocation.payload.allocation.settlement.executor);
  const context = lockedCoinContext(view, allocation, { movesTheCoin: true });
  return jsonFor(request, context.contract('featured-app-right', right));
}

const callOffAllocation =
  (...templates: ('AmuletAllocation' | 'AmuletAllocationV2')[]): Route['answer'] =>
  async (request) => {
    const view = await request.splice.read(...templates, 'LockedAmulet');
    const [allocation = noAllocation(request)] = templates.flatMap(
      (template) => view.byId(template, request.inPath) ?? [],
    );
    return jsonFor(request, lockedCoinContext(view, allocation, { movesTheCoin: false }));
  };

const noAllocationInstructions = (): never =>
  refuse(400, 'Amulet allocates at once, so it has no allocation instructions to act on.');

const callOffV1 = callOffAllocation('AmuletAllocation');
const callOffV2 = callOffAllocation('AmuletAllocationV2', 'AmuletAllocation');

export const REGISTRY_ROUTES = routes('public', {
  'GET /registry/metadata/v1/info': ({ splice }) => ({
    adminId: splice.dso,
    supportedApis: supporting('metadata-v1'),
  }),
  'GET /registry/metadata/v1/instruments': async (request) => ({
    instruments: [await instrument(request)],
  }),
  'GET /registry/metadata/v1/instruments/{}': (request) =>
    request.inPath === INSTRUMENT.id
      ? instrument(request)
      : refuse(404, `No instrument with id ${request.inPath} found`),

  'POST /registry/transfer-instruction/v1/transfer-factory': transferFactory(party),
  'POST /registry/transfer-instruction/v1/{}/choice-contexts/accept': onInstruction(true),
  'POST /registry/transfer-instruction/v1/{}/choice-contexts/reject': onInstruction(false),
  'POST /registry/transfer-instruction/v1/{}/choice-contexts/withdraw': onInstruction(false),
  'POST /registry/allocation-instruction/v1/allocation-factory': allocationFactory(baseContext),
  'POST /registry/allocations/v1/{}/choice-contexts/execute-transfer': executeAllocation,
  'POST /registry/allocations/v1/{}/choice-contexts/withdraw': callOffV1,
  'POST /registry/allocations/v1/{}/choice-contexts/cancel': callOffV1,

  'POST /registry/transfer-instruction/v2/transfer-factory': transferFactory(accountOwner),
  'POST /registry/transfer-instruction/v2/{}/choice-contexts/accept': onInstruction(true),
  'POST /registry/transfer-instruction/v2/{}/choice-contexts/reject': onInstruction(false),
  'POST /registry/transfer-instruction/v2/{}/choice-contexts/withdraw': onInstruction(false),
  'POST /registry/allocation-instruction/v2/allocation-factory':
    allocationFactory(configStateContext),
  'POST /registry/allocation-instruction/v2/{}/choice-contexts/accept': noAllocationInstructions,
  'POST /registry/allocation-instruction/v2/{}/choice-contexts/withdraw': noAllocationInstructions,
  'POST /registry/allocation/v2/settlement-factory': settlementFactory,
  'POST /registry/allocations/v2/{}/choice-contexts/withdraw': callOffV2,
  'POST /registry/allocations/v2/{}/choice-contexts/cancel': callOffV2,
});
