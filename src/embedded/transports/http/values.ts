// Gives the Daml values of requests and responses their types, from the participant's packages.
import type { PendingValue, Slot, ValueWriter } from '../../../core/canton/json';
import type { Type } from '../../../daml/lf/ast';
import { formatRef } from '../../../daml/lf/lookup';
import { valueFromCantonJson, ValueRefused } from '../../../daml/values/from-canton-json';
import { typeOfSlot } from '../../../daml/values/slots';
import { valueToCantonJson } from '../../../daml/values/to-canton-json';
import { WorkbenchError } from '../../../core/base/errors';
import { atField, fieldAtFault } from '../../../core/base/field-at-fault';
import type { Work } from '../../../core/base/turns';
import { invalid, invalidArgument, missing, missingField, wrongState } from '../../base/errors';
import type { Participant } from '../../node/participant';
import { preferred } from '../../services/interactive';
import * as validate from '../../base/validate';
import type { Submitter } from './operations/operation';
import { internalError, JsonApiError } from './operations/replies';

const PACKAGE_ID = /^[\w -]{1,64}$/;
const PACKAGE_NAME = /^#[\w-]{1,255}$/;
const DOTTED_NAME = /^[a-z_$][\w$]*(\.[a-z_$][\w$]*)*$/i;

const selectionFailed = (cause: string): Error =>
  wrongState('JSON_API_PACKAGE_SELECTION_FAILED', cause);

/** For each `#name`, the version that reads its values: the first acting party's preferred one. */
function versionsToRead(
  node: Participant,
  { actAs, synchronizerId, packageIdSelectionPreference }: Submitter,
  values: PendingValue[],
): Map<string, string> {
  if (actAs.length === 0) throw missingField('act_as/actAs');
  const parties = [validate.party(actAs[0])];
  const references = new Set(values.map(({ slot }) => slot.owner.packageId));
  const malformed =
    [...references].find((each) => !PACKAGE_ID.test(each) && !PACKAGE_NAME.test(each)) ??
    packageIdSelectionPreference.find((id) => !PACKAGE_ID.test(id));
  if (malformed !== undefined)
    throw invalidArgument(`"${malformed}" is not the id or the #name of a package.`);
  const names = [...references].filter((each) => each.startsWith('#'));
  if (names.length === 0) return new Map();
  const pinned = new Map(
    packageIdSelectionPreference.map((id) => {
      if (!node.state.packages.has(id)) throw selectionFailed(`Package-id ${id} not known`);
      return [node.ledger.state.packages.get(id)!.name, id];
    }),
  );
  const found = preferred(
    node,
    names.map((name) => ({ packageName: name.slice(1), parties })),
    { synchronizerId },
    ({ name, id }) => (pinned.get(name) ?? id) === id,
  );
  if (!found) {
    throw selectionFailed(
      `No synchronizer has a version of ${names.join(', ')} that all hosts of ${parties[0]} have vetted. ` +
        'Check that the package is vetted.',
    );
  }
  return new Map(found.packageReferences.map((each) => [`#${each.packageName}`, each.packageId!]));
}

function typeOf({ packages }: Participant, slot: Slot): Type {
  const type = typeOfSlot(packages, slot);
  if (type) return type;
  const id = formatRef(slot.owner);
  if ('choice' in slot && packages.get(slot.owner.packageId)) {
    throw invalidArgument(`Invalid template:${id} or choice:${slot.choice}`);
  }
  if (![slot.owner.moduleName, slot.owner.entityName].every((name) => DOTTED_NAME.test(name))) {
    throw invalidArgument(`${id} is not the id of a template.`);
  }
  throw missing('TEMPLATES_OR_INTERFACES_NOT_FOUND', `Templates do not exist: [${id}].`, {
    resources: [['TEMPLATE_ID', id]],
  });
}

function asCantonRefuses(error: unknown): unknown {
  if (error instanceof WorkbenchError) return internalError(error.message);
  if (!(error instanceof ValueRefused)) return error;
  return new JsonApiError(
    error.fault === 'preprocessing'
      ? invalid('COMMAND_PREPROCESSING_FAILED', error.message)
      : invalidArgument(error.message),
  );
}

export function* settleValues(
  node: Participant,
  submitter: Submitter,
  values: PendingValue[],
): Work {
  const versions = versionsToRead(node, submitter, values);
  for (const { slot, json, path, settle } of values) {
    const packageId = versions.get(slot.owner.packageId) ?? slot.owner.packageId;
    const type = typeOf(node, { ...slot, owner: { ...slot.owner, packageId } });
    const given = slot.part === 'argument' ? (json ?? {}) : json;
    try {
      settle(valueFromCantonJson(node.packages, type, given, path));
    } catch (error) {
      throw atField(asCantonRefuses(error), fieldAtFault(error) ?? path);
    }
    yield;
  }
}

export const valueWriter =
  (node: Participant): ValueWriter =>
  (slot, value) =>
    valueToCantonJson(node.packages, typeOf(node, slot), value);
