import type { DisclosedContract } from '#proto/ledger';
import { formatRef } from '../../daml/lf/lookup';
import { WorkbenchError } from '../../core/base/errors';
import { invalid, invalidArgument, invalidField, missingField } from '../base/errors';
import type { Participant } from '../node/participant';
import { contractFromBlob } from '../state/contracts';
import { activeStay } from '../state/model';
import type { Contract } from '../state/updates';
import * as validate from '../base/validate';

export interface Disclosure {
  contracts: Map<string, Contract>;
  /** The synchronizer of each contract; empty where it is not known. */
  locations: Map<string, string>;
}

export function authenticate(node: Participant, blob: Uint8Array): Contract {
  try {
    const { contract, authentic } = contractFromBlob(node.ledger.state, node.packages, blob);
    if (authentic) return contract;
    throw invalid(
      'INTERPRETATION_UPGRADE_ERROR_AUTHENTICATION_FAILED',
      `Error when authenticating contract ${contract.id}: its content does not match its id`,
      { resources: [['CONTRACT_ID', contract.id]] },
    );
  } catch (error) {
    if (!(error instanceof WorkbenchError)) throw error;
    throw invalidArgument(`Unable to decode disclosed contract event payload: ${error.message}`);
  }
}

/** Each may be left out. Unlike in a command, a package's name cannot stand for its id. */
function checkIds({ templateId, contractId, synchronizerId }: DisclosedContract): void {
  const complaint =
    templateId &&
    validate.packageIdComplaint(validate.identifier(templateId, 'template_id').packageId);
  if (complaint) {
    throw invalidField(
      'package_id',
      `${complaint}. A disclosure needs the template id of the created event`,
    );
  }
  if (contractId) validate.contractId(contractId, 'DisclosedContract.contract_id');
  if (synchronizerId) validate.synchronizerId(synchronizerId, 'DisclosedContract.synchronizer_id');
}

function readOne(node: Participant, given: DisclosedContract): Contract {
  if (given.createdEventBlob.length === 0) throw missingField('DisclosedContract.createdEventBlob');
  checkIds(given);
  const contract = authenticate(node, given.createdEventBlob);
  if (given.contractId && given.contractId !== contract.id) {
    throw invalidArgument(
      `Mismatch between DisclosedContract.contract_id (${given.contractId}) and contract_id from decoded DisclosedContract.created_event_blob (${contract.id})`,
    );
  }
  if (given.templateId && formatRef(given.templateId) !== formatRef(contract.templateId)) {
    throw invalidArgument(
      'Mismatch between DisclosedContract.template_id and template_id from decoded DisclosedContract.created_event_blob',
    );
  }
  return contract;
}

export function readDisclosure(
  node: Participant,
  all: DisclosedContract[],
  prescribed: string,
): Disclosure {
  const disclosure: Disclosure = { contracts: new Map(), locations: new Map() };
  if (all.length === 0) return disclosure;
  const participants = [...node.ledger.state.participants.values()];
  for (const given of all) {
    const contract = readOne(node, given);
    const [stay] = participants.flatMap(
      ({ contracts }) => activeStay(contracts.get(contract.id)) ?? [],
    );
    disclosure.contracts.set(contract.id, contract);
    disclosure.locations.set(
      contract.id,
      given.synchronizerId || prescribed || (stay?.synchronizerId ?? ''),
    );
  }
  const named = [...new Set(all.map(({ synchronizerId }) => synchronizerId).filter(Boolean))];
  if (named.length > 1) {
    throw invalid(
      'DISCLOSED_CONTRACTS_SYNCHRONIZER_ID_MISMATCH',
      `Some disclosed contracts that were used during command interpretation have mismatching synchronizer ids: ${named.join(', ')}`,
    );
  }
  if (prescribed && named.length > 0 && named[0] !== prescribed) {
    throw invalid(
      'PRESCRIBED_SYNCHRONIZER_ID_MISMATCH',
      `The target synchronizer=${prescribed} specified in the command submission mismatches the synchronizer id=${named[0]} of some attached disclosed contracts`,
    );
  }
  return disclosure;
}
