// Reads commands, and nodes to replay, into the actions at the root of a transaction.
import { create } from '@bufbuild/protobuf';
import type { Command } from '#proto/ledger';
import { ValueSchema, type Record as ApiRecord, type Value } from '#proto/value';
import type { Ref } from '../lf/ast';
import { formatRef, tryLookup } from '../lf/lookup';
import { spend } from './runtime/budget';
import type { Coroutine } from './runtime/code';
import { unknown } from './runtime/definitions';
import { Failure } from './runtime/failure';
import { hashKey } from './runtime/key-hash';
import { PAUSE } from './runtime/machine';
import { fromApiValue } from './runtime/read-values';
import { showValue } from './runtime/show';
import type {
  ContractKey,
  CreateNode,
  ExerciseNode,
  FetchNode,
  QueryByKeyNode,
} from './runtime/transaction';
import { traceName } from './runtime/tree';
import { plainRef } from './runtime/types';
import type { LedgerActions } from './runtime/ledger-actions';
import { required, validContractId, validName, validRef, validValue } from './runtime/validate';
import type { DamlRecord, DamlValue } from './runtime/values';

export interface RootAction {
  /** The last line of Canton's `exercise_trace`. */
  describe(): string;
  run(): Coroutine<unknown>;
}

type Keyed = { readonly byKey?: boolean; readonly key?: Pick<ContractKey, 'value'> };

/** What is needed of a node to run it again. A `TransactionNode` is one. */
export type ReplayRoot =
  | Pick<CreateNode, 'kind' | 'templateId' | 'argument'>
  | (Pick<
      ExerciseNode,
      'kind' | 'templateId' | 'interfaceId' | 'contractId' | 'choice' | 'argument'
    > &
      Keyed)
  | (Pick<FetchNode, 'kind' | 'templateId' | 'interfaceId' | 'contractId'> & Keyed)
  | (Pick<QueryByKeyNode, 'kind' | 'templateId' | 'result' | 'exhaustive'> &
      Required<Pick<Keyed, 'key'>>)
  | { readonly kind: 'rollback'; readonly children: readonly ReplayRoot[] };

const onContract = (contractId: string): string => `on contract ${contractId.slice(0, 10)}`;

export const recordValue = (record: ApiRecord): Value =>
  create(ValueSchema, { sum: { case: 'record', value: record } });

const STEPS_A_COMMAND = 50;

function* mapPausing<Item, Result>(
  items: readonly Item[],
  read: (item: Item) => Result,
): Coroutine<Result[]> {
  const results: Result[] = [];
  for (const item of items) {
    if (results.length > 0) yield PAUSE;
    spend(STEPS_A_COMMAND);
    results.push(read(item));
  }
  return results;
}

export class RootReader {
  constructor(private readonly update: LedgerActions) {}

  private resolve(given: Ref): Ref {
    if (!given.packageId.startsWith('#')) return plainRef(given);
    const packageName = given.packageId.slice(1);
    const packageId = this.update.options.ledger.preferredPackage(packageName);
    if (packageId) return { ...plainRef(given), packageId };
    throw new Failure(
      'PACKAGE_NOT_FOUND',
      `Couldn't find package ${given.packageId} while looking for template ${formatRef(given)}`,
      { missing: { packageName } },
    );
  }

  private payload(templateId: Ref, value: Value): DamlRecord {
    const { program } = this.update;
    return fromApiValue(program.packages, program.template(templateId).type, value) as DamlRecord;
  }

  private argument(
    table: 'templates' | 'interfaces',
    ref: Ref,
    choice: string,
    value: Value,
  ): DamlValue {
    const { program } = this.update;
    return fromApiValue(
      program.packages,
      program.choice(table, ref, choice).definition.arg.type,
      value,
    );
  }

  private key(templateId: Ref, value: Value): DamlValue {
    const { program } = this.update;
    const { key } = program.template(templateId);
    if (!key) throw unknown(`template without contract key ${formatRef(templateId)}.`);
    const read = fromApiValue(program.packages, key.type, value);
    try {
      hashKey('', templateId, read);
    } catch (error) {
      if (!(error instanceof Failure) || error.code !== 'CONTRACT_ID_IN_CONTRACT_KEY') throw error;
      throw new Failure(
        'COMMAND_PREPROCESSING_FAILED',
        'Contract IDs are not supported in contract keys',
      );
    }
    return read;
  }

  private create(templateId: Ref, value: Value): RootAction {
    const payload = this.payload(templateId, value);
    return {
      describe: () => `in create command ${traceName(templateId)}.`,
      run: () => this.update.create(payload),
    };
  }

  private exercise(ref: Ref, contractId: string, choice: string, value: Value): RootAction {
    const isInterface = !!tryLookup(this.update.program.packages, 'interfaces', ref);
    const argument = this.argument(isInterface ? 'interfaces' : 'templates', ref, choice, value);
    return {
      describe: () => `in exercise command ${traceName(ref)}:${choice} ${onContract(contractId)}.`,
      run: () =>
        this.update[isInterface ? 'exerciseInterface' : 'exercise'](
          ref,
          contractId,
          choice,
          argument,
        ),
    };
  }

  private exerciseByKey(ref: Ref, keyValue: Value, choice: string, value: Value): RootAction {
    const argument = this.argument('templates', ref, choice, value);
    const key = this.key(ref, keyValue);
    return {
      describe: () =>
        `in exercise-by-key command ${traceName(ref)}:${choice} on key ${showValue(key)}.`,
      run: () => this.update.exerciseByKey(ref, key, choice, argument),
    };
  }

  private createAndExercise(ref: Ref, fields: Value, choice: string, value: Value): RootAction {
    const { update } = this;
    const payload = this.payload(ref, fields);
    const argument = this.argument('templates', ref, choice, value);
    return {
      describe: () => `in create-and-exercise command ${traceName(ref)}:${choice}.`,
      *run() {
        const { id } = yield* update.create(payload);
        return yield* update.exercise(ref, id, choice, argument);
      },
    };
  }

  /** Checks the form at once, and gives the step that reads it against its package. */
  private validate({ command }: Command): () => RootAction {
    if (!command.case) return required<never>(undefined, 'command');
    const ref = validRef(required(command.value.templateId, 'template_id'));
    const checked: typeof validValue = this.update.options.isWellFormed
      ? (value) => value!
      : validValue;
    const fieldsOf = (record: ApiRecord | undefined): Value =>
      checked(recordValue(required(record, 'create_arguments')));
    if (command.case === 'create') {
      const fields = fieldsOf(command.value.createArguments);
      return () => this.create(this.resolve(ref), fields);
    }
    const choice = validName(command.value.choice, 'choice');
    const argument = checked(command.value.choiceArgument);
    switch (command.case) {
      case 'exercise': {
        const contractId = validContractId(command.value.contractId);
        return () => this.exercise(this.resolve(ref), contractId, choice, argument);
      }
      case 'exerciseByKey': {
        const key = checked(command.value.contractKey, 'contract_key');
        return () => this.exerciseByKey(this.resolve(ref), key, choice, argument);
      }
      case 'createAndExercise': {
        const fields = fieldsOf(command.value.createArguments);
        return () => this.createAndExercise(this.resolve(ref), fields, choice, argument);
      }
    }
  }

  /** The form of every command is checked before any is read. */
  *commands(commands: readonly Command[]): Coroutine<RootAction[]> {
    const reads = yield* mapPausing(commands, (command) => this.validate(command));
    return yield* mapPausing(reads, (read) => read());
  }

  replay(root: ReplayRoot): RootAction {
    const { update } = this;
    const action = (run: RootAction['run']): RootAction => ({
      describe: () => `in ${root.kind}.`,
      run,
    });
    if (root.kind === 'rollback') {
      const parts = root.children.map((child) => this.replay(child));
      return action(() => update.rolledBack(parts.map((part) => part.run())));
    }
    const templateId = plainRef(root.templateId);
    if (root.kind === 'create') return this.create(templateId, root.argument);
    if (root.kind === 'queryByKey') {
      const key = this.key(templateId, root.key.value);
      const count = BigInt(root.result.length + Number(root.exhaustive));
      return action(() => update.queryNByKey(templateId, key, count));
    }
    const { contractId, interfaceId } = root;
    const keyValue = root.byKey ? root.key?.value : undefined;
    if (root.kind === 'exercise') {
      return keyValue
        ? this.exerciseByKey(templateId, keyValue, root.choice, root.argument)
        : this.exercise(
            plainRef(interfaceId ?? templateId),
            contractId,
            root.choice,
            root.argument,
          );
    }
    if (keyValue)
      return action(() => update.fetchByKey(templateId, this.key(templateId, keyValue)));
    if (interfaceId) return action(() => update.fetchInterface(plainRef(interfaceId), contractId));
    return action(() => update.fetch(templateId, contractId));
  }
}
