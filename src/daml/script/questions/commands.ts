// From the library's commands to the Ledger API's. Messages are written as literals, for speed.
import type { Command } from '#proto/ledger';
import type { Record as ApiRecord, Value } from '#proto/value';
import { toApiValue, toIdentifier } from '../../engine';
import type { Any, ContractId, DamlRecord, DamlValue, Variant } from '../../engine';
import type { PackageResolver, Ref } from '../../lf/ast';
import { requirePackage } from '../../lf/lookup';
import { field, keyIn, refIn, unwrapped } from '../base/library';

const API = 'com.daml.ledger.api.v2';

export interface ScriptCommand {
  readonly command: Command;
  /** For each root that it makes: the template or interface, in the version that the script named. */
  readonly named: readonly Ref[];
}

const fieldsOf = (anyTemplate: DamlValue): ApiRecord =>
  toApiValue(unwrapped<Any>(anyTemplate).value).sum.value as ApiRecord;

/** The argument's type has the name of the choice. */
const choiceOf = (anyChoice: DamlValue): { choice: string; choiceArgument: Value } => ({
  choice: refIn(anyChoice).entityName,
  choiceArgument: toApiValue(unwrapped<Any>(anyChoice).value),
});

/** Of a `CommandWithMeta`. Throws a `Failure` for a value that no ledger may hold. */
export function readCommand(packages: PackageResolver, withMeta: DamlValue): ScriptCommand {
  const { layout, rank, value } = field<Variant>(withMeta, 'command');
  const [target, second, third] = (value as DamlRecord).values;
  const ref = refIn(target);
  const packageId = field(withMeta, 'explicitPackageId')
    ? ref.packageId
    : `#${requirePackage(packages, ref.packageId).name}`;
  const templateId = { ...toIdentifier(ref), packageId };
  const made = (command: Command['command'], named = [ref]): ScriptCommand => ({
    command: { $typeName: `${API}.Command`, command },
    named,
  });
  switch (layout.names[rank]) {
    case 'Create':
      return made({
        case: 'create',
        value: { $typeName: `${API}.CreateCommand`, templateId, createArguments: fieldsOf(target) },
      });
    case 'Exercise':
      return made({
        case: 'exercise',
        value: {
          $typeName: `${API}.ExerciseCommand`,
          templateId,
          contractId: (second as ContractId).id,
          ...choiceOf(third),
        },
      });
    case 'ExerciseByKey':
      return made({
        case: 'exerciseByKey',
        value: {
          $typeName: `${API}.ExerciseByKeyCommand`,
          templateId,
          contractKey: toApiValue(keyIn(second)),
          ...choiceOf(third),
        },
      });
    default:
      return made(
        {
          case: 'createAndExercise',
          value: {
            $typeName: `${API}.CreateAndExerciseCommand`,
            templateId,
            createArguments: fieldsOf(target),
            ...choiceOf(second),
          },
        },
        [ref, ref],
      );
  }
}
