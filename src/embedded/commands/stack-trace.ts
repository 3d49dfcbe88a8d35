import type { Site } from '../../core/daml/engine';
import { unmangle } from '../../core/daml/lf/lookup';
import type { Participant } from '../participant';

/** Daml frames, innermost first, one a line. */
export function damlStack(_node: Participant, frames: readonly Site[]): string {
  const lines = frames.map(({ owner, location }) => {
    const { moduleName, entityName } = owner.ref;
    const part = owner.part === 'value' ? '' : `.${owner.name ?? owner.part}`;
    const file = (location?.module?.moduleName ?? moduleName).replaceAll('.', '/');
    const place = location ? ` (${file}.daml:${location.startLine + 1})` : '';
    return `at ${moduleName}:${unmangle(entityName)}${part}${place}`;
  });
  return lines.filter((line, at) => line !== lines[at - 1]).join('\n');
}
