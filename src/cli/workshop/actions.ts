import { workbenchHome } from '../../networks/host/home';
import { KIND_LABELS } from '../../networks/records/names';
import { up } from '../../networks/up';
import { KeyStore } from '../../workflows/keys';
import { newWorkshop, tour, type TourStep } from '../../workflows/workshop';
import { confirm, type Action } from '../shared/action';
import { chosenNetwork, networkManager, withNetwork } from '../shared/open-network';
import { errorText, indent, note, print } from '../shared/output';
import type * as commands from './commands';

function stepText({ name, ok, details, error }: TourStep): string {
  const lines = error ? [errorText(error)] : details;
  return [`${ok ? '✓' : '✗'} ${name}`, ...lines.map(indent)].join('\n');
}

export const takeTour: Action<typeof commands.takeTour> = async (invocation) => {
  const { options, signal, progress } = invocation;
  const steps: TourStep[] = [];
  const report = (step: TourStep): void => {
    steps.push(step);
    (options.json ? note : print)(stepText(step));
  };

  const manager = await networkManager();
  const implied = (await chosenNetwork(manager, options)) ?? (await manager.implied());
  const wanted = options.network ?? (await manager.established()).find((name) => name === implied);
  const known = wanted === undefined ? undefined : await manager.status(wanted);
  const { name, kind } =
    known?.state === 'running' ? known : await up(manager, { name: wanted }, { signal, progress });
  const details = [`${name} is running${kind ? `: ${KIND_LABELS[kind]}` : ''}`];
  report({ name: 'start a network', ok: true, details });

  await withNetwork({ network: name }, async (network) => {
    if (network.endpoints.shared) {
      await confirm(`The tour leaves a DAR, a party and a contract on ${name}.`, options.yes);
    }
    await tour({ network, keys: new KeyStore(workbenchHome()) }, report, { signal });
  });
  const ok = steps.every((step) => step.ok);
  const text = ok ? `\n${name} is still running; \`down\` stops it.` : '';
  return { json: { network: name, steps }, text, ok };
};

export const create: Action<typeof commands.create> = async (_invocation, folder) => {
  const files = await newWorkshop(folder);
  return { json: { folder, files }, text: `Wrote ${folder}. Its README says what comes next.` };
};
