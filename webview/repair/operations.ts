import type { RepairOperation, RepairRequest } from '../../src/workflows/repair';
import type { Picked } from '../contracts/protocol';

export type Operation = RepairOperation['operation'];

export const OPERATIONS: Record<Operation, [label: string, purpose: string]> = {
  export: ['Export active contracts', "Writes them to a file that Canton's console reads too."],
  import: [
    'Import active contracts',
    'Adds the contracts of an export, such as one that a purge saved.',
  ],
  purge: [
    'Purge contracts',
    'Removes them without a transaction, so without the consent of their stakeholders.',
  ],
  'change-assignation': [
    'Change assignation',
    'Moves contracts off a synchronizer that can no longer be asked.',
  ],
  rollback: [
    'Roll back unassignment',
    'Returns contracts in flight to the synchronizer that they left.',
  ],
  ignore: [
    'Ignore events',
    'Skips sequenced events that the participant fails on. Its log names their sequencer counters.',
  ],
  unignore: ['Unignore events', 'Stops skipping sequenced events.'],
};

export const VERBS: Record<Operation, string> = {
  export: 'Export',
  import: 'Import',
  purge: 'Purge',
  'change-assignation': 'Move',
  rollback: 'Roll back',
  ignore: 'Ignore',
  unignore: 'Unignore',
};

/** What the form holds, for all operations at once. */
export interface Form {
  operation: Operation;
  participant?: string;
  chosen: Picked[];
  parties: string[];
  synchronizer?: string;
  reassignmentId?: string;
  file: string;
  offset: string;
  from: string;
  to: string;
  force: boolean;
}

export const BLANK_FORM: Form = {
  operation: 'export',
  chosen: [],
  parties: [],
  file: '',
  offset: '',
  from: '',
  to: '',
  force: false,
};

const whole = (text: string): bigint | undefined =>
  /^\d{1,18}$/.test(text.trim()) ? BigInt(text) : undefined;

/** The request, or a sentence on what the form still lacks. */
export function requestOf(form: Form): RepairRequest | string {
  const { operation, participant, synchronizer, parties, file, reassignmentId, force } = form;
  const contractIds = form.chosen.map(({ contractId }) => contractId);
  switch (operation) {
    case 'export': {
      const offset = whole(form.offset);
      if (form.offset.trim() && offset === undefined) return 'An offset is a whole number.';
      return { operation, participant, parties, synchronizer, offset };
    }
    case 'import':
      return file ? { operation, participant, file } : 'Choose a file.';
    case 'purge':
      return contractIds.length > 0
        ? { operation, participant, contractIds }
        : 'Choose a contract.';
    case 'change-assignation':
      if (contractIds.length === 0) return 'Choose a contract.';
      return synchronizer
        ? { operation, participant, contractIds, target: synchronizer }
        : 'Choose a synchronizer.';
    case 'rollback':
      return reassignmentId ? { operation, participant, reassignmentId } : 'Choose a reassignment.';
    default: {
      const [from, to] = [form.from, form.to.trim() || form.from].map(whole);
      if (from === undefined || to === undefined)
        return 'Give the sequencer counters as whole numbers.';
      return { operation, participant, synchronizer, from, to, force };
    }
  }
}
