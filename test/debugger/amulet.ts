import { create, toJson } from '@bufbuild/protobuf';
import { CommandsSchema } from '#proto/ledger';
import type { Network } from '../../src/core/client';
import { amuletDar, setUpAmulet } from '../support/daml/amulet';
import { grpcBackend } from '../support/daml/backend';
import { Steps } from '../support/daml/scenario';
import { Stage } from '../support/daml/stage';

/** Bob holds some Canton Coin. Gives the commands, as JSON, with which he pays Carol. */
export async function amuletPayment(network: Network) {
  const dar = amuletDar();
  const stage = await Stage.open(grpcBackend(network), dar);
  const { tap, transfer } = await setUpAmulet(new Steps(stage));
  await stage.send({ ...tap('@Bob', '1000'), prefer: [dar.mainPackageId] });
  const commands = (amount: string) => {
    const { commands, actAs } = stage.submission(transfer('@Bob', '@Carol', amount, ['#3']));
    const readAs = [stage.idOf('@Alice')];
    return create(CommandsSchema, {
      commands,
      actAs,
      readAs,
      synchronizerId: network.synchronizer().id,
    });
  };
  return { commands, json: (amount: string) => toJson(CommandsSchema, commands(amount)) };
}
