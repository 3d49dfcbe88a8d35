// The first place where a participant's tree is not the one that the code yields.
import type { Identifier, RecordField, Value } from '#proto/value';
import type { TransactionNode } from '../../daml/engine';
import { formatRef, qualifiedName } from '../../daml/lf/lookup';
import { valueToJson } from '../../daml/values/untyped';
import { clipped } from '../../core/base/words';

export interface Difference {
  /** Such as `argument.amount` or `signatories`. */
  field: string;
  claimed: string;
  computed: string;
}

const MAX_SHOWN = 200;

function shown(value: unknown): string {
  const text =
    value === undefined ? 'nothing' : typeof value === 'string' ? value : JSON.stringify(value);
  return clipped(text, MAX_SHOWN);
}

const unlessSame = (field: string, claimed: unknown, computed: unknown): Difference | undefined =>
  JSON.stringify(claimed) === JSON.stringify(computed)
    ? undefined
    : { field, claimed: shown(claimed), computed: shown(computed) };

function firstOf<T>(
  items: Iterable<T>,
  differ: (item: T) => Difference | undefined,
): Difference | undefined {
  for (const item of items) {
    const difference = differ(item);
    if (difference) return difference;
  }
  return undefined;
}

const isNone = ({ value }: RecordField): boolean =>
  value?.sum.case === 'optional' && !value.sum.value.value;

const storedFields = (fields: RecordField[]): RecordField[] =>
  fields.slice(0, fields.findLastIndex((field) => !isNone(field)) + 1);

/** A value's own content, its type's name, and its parts by name. */
function split({ sum }: Value): {
  own: unknown;
  type?: Identifier;
  parts: [string, Value | undefined][];
} {
  switch (sum.case) {
    case 'record':
      return {
        own: 0,
        type: sum.value.recordId,
        parts: storedFields(sum.value.fields).map((f) => [f.label, f.value]),
      };
    case 'variant':
      return {
        own: sum.value.constructor,
        type: sum.value.variantId,
        parts: [['value', sum.value.value]],
      };
    case 'enum':
      return { own: sum.value.constructor, type: sum.value.enumId, parts: [] };
    case 'list':
      return { own: 0, parts: sum.value.elements.map((item, at) => [String(at), item]) };
    case 'optional':
      return { own: 0, parts: sum.value.value ? [['value', sum.value.value]] : [] };
    case 'textMap':
      return {
        own: sum.value.entries.map(({ key }) => key),
        parts: sum.value.entries.map(({ key, value }) => [key, value]),
      };
    case 'genMap':
      return {
        own: 0,
        parts: sum.value.entries.flatMap(({ key, value }, at): [string, Value | undefined][] => [
          [`${at}.key`, key],
          [`${at}.value`, value],
        ]),
      };
    case 'numeric':
      return {
        own: sum.value.includes('.') ? sum.value.replace(/\.?0*$/, '') : sum.value,
        parts: [],
      };
    default:
      return { own: sum.case === 'unit' ? 0 : String(sum.value), parts: [] };
  }
}

/** Names and labels may be left out, but a wrong one would mislead whoever reads before signing. */
function valueDifference(field: string, claimed?: Value, computed?: Value): Difference | undefined {
  const whole = (): Difference => ({
    field,
    claimed: shown(claimed && valueToJson(claimed)),
    computed: shown(computed && valueToJson(computed)),
  });
  if (!claimed || !computed) return claimed === computed ? undefined : whole();
  const [a, b] = [split(claimed), split(computed)];
  if (
    claimed.sum.case !== computed.sum.case ||
    a.parts.length !== b.parts.length ||
    unlessSame('', a.own, b.own)
  ) {
    return whole();
  }
  return (
    (a.type &&
      b.type &&
      unlessSame(`type of ${field}`, qualifiedName(a.type), qualifiedName(b.type))) ??
    firstOf(b.parts.entries(), ([at, [name, part]]) => {
      const [label, other] = a.parts[at];
      return (
        unlessSame(`label in ${field}`, label || name, name) ??
        valueDifference(`${field}.${name}`, other, part)
      );
    })
  );
}

/** Everything that a node says, but for its values and its children. */
function plainFields(node: TransactionNode): Record<string, unknown> {
  if (node.kind === 'rollback') return { kind: node.kind };
  const sorted = (parties: readonly string[] | undefined): string | undefined =>
    parties?.toSorted().join(', ');
  const all: Partial<Record<string, never>> = node as never;
  return {
    kind: node.kind,
    template: formatRef(node.templateId),
    'package name': node.packageName,
    interface: all.interfaceId && formatRef(all.interfaceId),
    choice: all.choice,
    'contract id': all.contractId,
    consuming: all.consuming,
    signatories: sorted(all.signatories),
    stakeholders: sorted(all.stakeholders),
    'acting parties': sorted(all.actingParties),
    'choice observers': sorted(all.choiceObservers),
    'by key': all.byKey,
    maintainers: sorted(node.key?.maintainers),
    'key hash': node.key?.hash,
    ...(node.kind === 'queryByKey' && { result: node.result, exhaustive: node.exhaustive }),
  };
}

function headDifference(
  claimed: TransactionNode,
  computed: TransactionNode,
): Difference | undefined {
  const [a, b] = [plainFields(claimed), plainFields(computed)];
  const argumentOf = (node: TransactionNode): Value | undefined =>
    'argument' in node ? node.argument : undefined;
  const keyOf = (node: TransactionNode): Value | undefined =>
    'key' in node ? node.key?.value : undefined;
  return (
    firstOf(['kind', 'template'], (field) => unlessSame(field, a[field], b[field])) ??
    valueDifference('argument', argumentOf(claimed), argumentOf(computed)) ??
    valueDifference('key', keyOf(claimed), keyOf(computed)) ??
    firstOf(Object.keys(b), (field) => unlessSame(field, a[field], b[field]))
  );
}

const nameOf = (node: TransactionNode | undefined): string | undefined =>
  node &&
  (node.kind === 'rollback' ? 'a rollback' : `${node.kind} ${qualifiedName(node.templateId)}`);

export interface NodeDifference extends Difference {
  /** In the participant's tree. For a node that it lacks, that node's parent, if any. */
  node?: TransactionNode;
}

/** In execution order. Of a run that failed, only what it got as far as making is compared. */
export function firstDifference(
  claimed: readonly TransactionNode[],
  computed: readonly TransactionNode[],
  isWhole: boolean,
  parent?: TransactionNode,
): NodeDifference | undefined {
  for (let at = 0; at < Math.max(claimed.length, computed.length); at++) {
    const [node, other] = [claimed[at], computed[at]];
    if (!other && !isWhole) return undefined;
    if (!node || !other)
      return { ...unlessSame('node', nameOf(node), nameOf(other))!, node: node ?? parent };
    const head = headDifference(node, other);
    if (head) return { ...head, node };
    if (!('children' in node && 'children' in other)) continue;
    const hasEnded = isWhole || at < computed.length - 1 || ('result' in other && !!other.result);
    const below = firstDifference(node.children, other.children, hasEnded, node);
    if (below) return below;
    if (hasEnded && node.kind === 'exercise' && other.kind === 'exercise') {
      const result = valueDifference('result', node.result, other.result);
      if (result) return { ...result, node };
    }
  }
  return undefined;
}
