import { KeyStore } from '../../workflows/keys';
import { tour, type TourStep } from '../../workflows/workshop';
import { workbenchHome } from '../../networks/host/home';
import { KIND_LABELS } from '../../networks/records/names';
import { up } from '../../networks/up';
import { confirm, type Invocation, type Outcome } from '../shared/action';
import { networkManager, withNetwork } from '../shared/open-network';
import { errorText, indent, note, print } from '../shared/output';

function stepText({ name, ok, details, error }: TourStep): string {
  const lines = error ? [errorText(error)] : details;
  return [`${ok ? '✓' : '✗'} ${name}`, ...lines.map(indent)].join('\n');
}

export async function takeTour(invocation: Invocation<{ yes?: boolean }>): Promise<Outcome> {
  const { options, signal, progress } = invocation;
  const steps: TourStep[] = [];
  const report = (step: TourStep): void => {
    steps.push(step);
    (options.json ? note : print)(stepText(step));
  };

  const manager = await networkManager();
  const implied = options.network ?? (await manager.implied());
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
}
