// Canton Coin from its public DAR: a tap, a transfer, and a two-step transfer by the token standard.
// Alice is the DSO. Nothing in it depends on the clock.
import { readFileSync } from 'node:fs';
import { readDar, type Dar } from '../../../src/daml/dar/read-dar';
import { once } from '../../../src/daml/lf/interned';
import { DAY, HOUR, MINUTE, parseInstant } from '../../../src/core/base/time';
import { darFile } from '../outside';
import { commandsOn, genMap, none, numeric, some, textMap, time, variant } from './commands';
import type { Scenario, Steps } from './scenario';
import type { Step } from './stage';

export const amuletDar = once(() => readDar(readFileSync(darFile('splice-amulet-0.1.14.dar'))));

const dso = '@Alice';
const LONG_AGO = time(0n);
const FAR_AHEAD = time(parseInstant('2200-01-01T00:00:00Z'));
const span = (microseconds: bigint) => ({ microseconds });
const decimals = (fields: Record<string, string>) =>
  Object.fromEntries(Object.entries(fields).map(([name, digits]) => [name, numeric(digits)]));

const transferConfig = {
  createFee: decimals({ fee: '0.03' }),
  holdingFee: decimals({ rate: '0.0000190259' }),
  transferFee: {
    initialRate: numeric('0.01'),
    steps: [decimals({ _1: '100', _2: '0.001' }), decimals({ _1: '1000', _2: '0.0001' })],
  },
  lockHolderFee: decimals({ fee: '0.005' }),
  extraFeaturedAppRewardAmount: numeric('1'),
  maxNumInputs: 100n,
  maxNumOutputs: 100n,
  maxNumLockHolders: 50n,
};

const issuanceConfig = decimals({
  amuletToIssuePerYear: '40000000000',
  validatorRewardPercentage: '0.05',
  appRewardPercentage: '0.15',
  validatorRewardCap: '0.2',
  featuredAppRewardCap: '100',
  unfeaturedAppRewardCap: '0.6',
});

const PACKAGES = [
  'amulet',
  'amuletNameService',
  'dsoGovernance',
  'validatorLifecycle',
  'wallet',
  'walletPayments',
];

const config = {
  transferConfig,
  issuanceCurve: { initialValue: issuanceConfig, futureValues: [] },
  decentralizedSynchronizer: {
    requiredSynchronizers: { map: genMap(['global', null]) },
    activeSynchronizer: 'global',
    fees: {
      baseRateTrafficLimits: { burstAmount: 400_000n, burstWindow: span(20n * MINUTE) },
      extraTrafficPrice: numeric('16.67'),
      readVsWriteScalingFactor: 4n,
      minTopupAmount: 200_000n,
    },
  },
  tickDuration: span(DAY),
  packageConfig: Object.fromEntries(PACKAGES.map((name) => [name, '0.1.14'])),
};

/** Opens a round, and gives the steps that can then be taken. Each reads the DSO's contracts by disclosure. */
export async function setUpAmulet(script: Steps, dar: Dar = amuletDar()) {
  const on = (name: string) => commandsOn(dar, `Splice.${name}`);
  const amuletRules = on('AmuletRules:AmuletRules');
  const [rules, round, factory] = await script.step('The DSO opens a round', [
    amuletRules.create({
      dso,
      configSchedule: { initialValue: config, futureValues: [] },
      isDevNet: true,
    }),
    on('Round:OpenMiningRound').create({
      dso,
      round: { number: 3n },
      amuletPrice: numeric('0.005'),
      opensAt: LONG_AGO,
      targetClosesAt: FAR_AHEAD,
      issuingFor: span(HOUR),
      transferConfigUsd: transferConfig,
      issuanceConfig,
      tickDuration: config.tickDuration,
    }),
    on('ExternalPartyAmuletRules:ExternalPartyAmuletRules').create({ dso }),
  ]);
  const as = (actAs: string[], command: unknown, ...more: string[]): Step => ({
    actAs,
    readAs: [],
    command,
    disclose: [rules, round, factory, ...more],
  });
  const standard = (name: string) =>
    commandsOn(
      '#splice-api-token-transfer-instruction-v1',
      `Splice.Api.Token.TransferInstructionV1:${name}`,
    );
  const meta = { values: textMap() };
  const values = textMap(
    ['amulet-rules', variant('AV_ContractId', rules)],
    ['open-round', variant('AV_ContractId', round)],
  );
  const extraArgs = { context: { values }, meta };

  return {
    tap: (receiver: string, amount: string) =>
      as(
        [receiver],
        amuletRules.exercise(rules, 'AmuletRules_DevNet_Tap', {
          receiver,
          amount: numeric(amount),
          openRound: round,
        }),
      ),

    transfer: (sender: string, receiver: string, amount: string, inputs: string[]) =>
      as(
        [sender, receiver],
        amuletRules.exercise(rules, 'AmuletRules_Transfer', {
          transfer: {
            sender,
            provider: sender,
            inputs: inputs.map((input) => variant('InputAmulet', input)),
            outputs: [{ receiver, ...decimals({ receiverFeeRatio: '0.5', amount }), lock: none }],
          },
          context: {
            openMiningRound: round,
            issuingMiningRounds: genMap(),
            validatorRights: genMap(),
          },
          expectedDso: some(dso),
        }),
      ),

    offer: (sender: string, receiver: string, amount: string, inputHoldingCids: string[]) =>
      as(
        [sender],
        standard('TransferFactory').exercise(factory, 'TransferFactory_Transfer', {
          expectedAdmin: dso,
          transfer: {
            ...{ sender, receiver, amount: numeric(amount), inputHoldingCids, meta },
            instrumentId: { admin: dso, id: 'Amulet' },
            requestedAt: LONG_AGO,
            executeBefore: FAR_AHEAD,
          },
          extraArgs,
        }),
      ),

    accept: (receiver: string, instruction: string, lockedAmulet: string) =>
      as(
        [receiver],
        standard('TransferInstruction').exercise(instruction, 'TransferInstruction_Accept', {
          extraArgs,
        }),
        lockedAmulet,
      ),
  };
}

export const amulet: Scenario = {
  name: 'amulet',
  dars: () => [amuletDar()],
  async play(script, dar) {
    const { tap, transfer, offer, accept } = await setUpAmulet(script, dar);
    // A ledger that others use may have a later version too.
    const prefer = [dar.mainPackageId];
    const take = async (title: string, { command, ...options }: Step) => {
      const outcome = await script.send(command, { ...options, prefer });
      script.write(title, outcome);
      const created =
        'events' in outcome ? outcome.events.flatMap((event) => event.created ?? []) : [];
      return (template: string): string =>
        created.find((event) => event.templateId.entityName === template)?.contractId;
    };
    const first = (await take('Bob taps', tap('@Bob', '100000')))('Amulet');
    const second = (await take('and again', tap('@Bob', '250.5')))('Amulet');
    await take(
      'He cannot pay more than he has',
      transfer('@Bob', '@Carol', '200000', [first, second]),
    );
    const paid = (
      await take('He pays Carol', transfer('@Bob', '@Carol', '50000', [first, second]))
    )('Amulet');
    const offered = await take(
      'Carol offers some back',
      offer('@Carol', '@Bob', '1234.5678', [paid]),
    );
    await take(
      'Bob accepts',
      accept('@Bob', offered('AmuletTransferInstruction'), offered('LockedAmulet')),
    );
    await take('A spent coin is gone', transfer('@Bob', '@Carol', '1', [first]));
  },
};
