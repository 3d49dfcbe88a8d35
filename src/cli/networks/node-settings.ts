// The flags that name a network's nodes and give them ports.
import { inputError } from '../../core/base/errors';
import type { NetworkSettings } from '../../networks/records/spec';
import type { SettingsOptions } from './settings-options';

function portsFrom(assignments: string[]): NetworkSettings['ports'] {
  const ports = new Map<string, Record<string, number>>();
  for (const assignment of assignments) {
    const [, node, api, port] = /^([\w-]+)\.(\w+)=(\d{1,9})$/.exec(assignment) ?? [];
    if (!node) {
      throw inputError(
        `--node-port cannot read "${assignment.slice(0, 80)}".`,
        'Write it like participant1.jsonApi=7575.',
      );
    }
    ports.set(node, { ...ports.get(node), [api]: Number(port) });
  }
  return Object.fromEntries(ports);
}

export const nodeSettingsFrom = (options: SettingsOptions): NetworkSettings => ({
  participantNames: options.participantName,
  synchronizerNames: options.synchronizerName?.map((given) => {
    const [name, alias] = given.split(/=(.*)/s);
    return alias === undefined ? name : { name, alias };
  }),
  ports: options.nodePort && portsFrom(options.nodePort),
  strictPorts: options.strictPorts,
  seed: options.seed,
});
