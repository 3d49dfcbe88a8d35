// What a script learns of a committed transaction: its commands' results, and its tree.
import { Any, ContractId, DamlRecord, fromApiValue, listOf } from '../../engine';
import type { DamlValue, Layout } from '../../engine';
import type { Choice, Ref } from '../../lf/ast';
import type { CommittedNode, CreatedNode, ExercisedNode } from '../base/ledger';
import type { Session } from '../base/session';

type Event = CreatedNode | ExercisedNode;

const isEvent = (node: CommittedNode): node is Event =>
  node.kind === 'create' || node.kind === 'exercise';

/** Most scripts never look at the tree, so its fields are made when they are first read. */
class LazyRecord implements DamlRecord {
  readonly kind = 'record';
  private made: DamlValue[] | undefined;

  constructor(
    readonly layout: Layout,
    private readonly make: () => DamlValue[],
  ) {}

  get values(): DamlValue[] {
    return (this.made ??= this.make());
  }
}

const choiceOf = ({ program }: Session, node: ExercisedNode, templateId: Ref): Choice =>
  program.choice(
    node.interfaceId ? 'interfaces' : 'templates',
    node.interfaceId ?? templateId,
    node.choice,
  ).definition;

/** A root is given in the version that the script named; what lies under it, as it ran. */
const templateOf = (node: Event, named?: Ref): Ref =>
  named && !(node.kind === 'exercise' && node.interfaceId) ? named : node.templateId;

function eventValue(session: Session, node: Event, named?: Ref): DamlValue {
  const { library, program } = session;
  const templateId = templateOf(node, named);
  const contractId = library.anyContractId(templateId, node.contractId);
  const event = (name: string, fields: Record<string, DamlValue>): DamlValue =>
    library.variant(
      'TransactionTree:TreeEvent',
      `${name}Event`,
      library.record(`TransactionTree:${name}`, { contractId, ...fields }),
    );
  if (node.kind === 'create') {
    const payload = fromApiValue(
      program.packages,
      program.template(templateId).type,
      node.argument,
    );
    return event('Created', { argument: library.anyTemplate(payload as DamlRecord) });
  }
  const { type } = choiceOf(session, node, templateId).arg;
  return event('Exercised', {
    choice: node.choice,
    argument: new DamlRecord(library.layout('DA.Internal.Any:AnyChoice'), [
      new Any(type, fromApiValue(program.packages, type, node.argument)),
      library.typeRep(node.interfaceId ?? templateId),
    ]),
    childEvents: listOf(node.children.filter(isEvent).map((child) => eventValue(session, child))),
  });
}

function resultValue(session: Session, node: Event, named: Ref): DamlValue {
  const { library, program } = session;
  if (node.kind === 'create') {
    return library.variant(
      'Commands:CommandResult',
      'CreateResult',
      new ContractId(node.contractId),
    );
  }
  const { returnType } = choiceOf(session, node, templateOf(node, named));
  const result = fromApiValue(program.packages, returnType, node.result!);
  return library.variant('Commands:CommandResult', 'ExerciseResult', result);
}

/** A `([CommandResult], TransactionTree)`. */
export function committedValue(
  session: Session,
  roots: readonly CommittedNode[],
  named: readonly Ref[],
): DamlValue {
  const events = roots.filter(isEvent);
  const tree = new LazyRecord(session.library.layout('TransactionTree:TransactionTree'), () => [
    listOf(events.map((node, at) => eventValue(session, node, named[at]))),
  ]);
  const results = events.map((node, at) => resultValue(session, node, named[at]));
  return session.library.tuple(listOf(results), tree);
}
