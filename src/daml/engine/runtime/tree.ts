// The transaction while it grows.
import type { Ref } from '../../lf/ast';
import { qualifiedName } from '../../lf/lookup';
import { authorizationFailure } from './authorization';
import { spend } from './budget';
import type { Observer } from './observer';
import { partySet, unionOf } from './parties';
import type { ActionNode, ExerciseNode, TransactionNode } from './transaction';

/** The root, or an exercise that has not ended. */
interface Level {
  readonly nodes: TransactionNode[];
  readonly authorizers: readonly string[];
  readonly exercise?: {
    readonly node: ExerciseNode;
    readonly index: number;
    readonly outer: Level;
  };
}

export interface Checkpoint {
  readonly level: Level;
  readonly nodeCount: number;
}

const TRACED_CHOICES = 10;
/** A node costs memory, so a loop that makes them must end well before one that only computes. */
const STEPS_A_NODE = 200;

export const traceName = (ref: Ref): string => `${ref.packageId.slice(0, 8)}:${qualifiedName(ref)}`;

/** A rollback is never empty, and neither starts nor ends with another (Transaction normalization). */
function rolledBack(nodes: TransactionNode[]): TransactionNode[] {
  const start = nodes.findIndex(({ kind }) => kind !== 'rollback');
  if (start < 0) return nodes;
  const last = nodes[nodes.length - 1];
  const children =
    last.kind === 'rollback' ? nodes.slice(start, -1).concat(last.children) : nodes.slice(start);
  return [...nodes.slice(0, start), { kind: 'rollback', children }];
}

export class Tree {
  readonly roots: TransactionNode[] = [];
  private level: Level;
  /** Canton's messages number nodes as they begin, and count each `try` as one. */
  private nextIndex = 0;

  constructor(
    actAs: readonly string[],
    private readonly observer?: Observer,
  ) {
    this.level = { nodes: this.roots, authorizers: partySet(actAs) };
  }

  get authorizers(): readonly string[] {
    return this.level.authorizers;
  }

  authorize(node: ActionNode): void {
    const failure = authorizationFailure(node, this.nextIndex, this.authorizers);
    if (failure) throw failure;
  }

  /** Gives the node's index. After an exercise, nodes go under it until it ends. */
  add(node: ActionNode): number {
    spend(STEPS_A_NODE);
    this.authorize(node);
    const index = this.nextIndex++;
    this.level.nodes.push(node);
    this.observer?.node?.(node);
    if (node.kind === 'exercise') {
      const authorizers = unionOf(node.signatories, node.actingParties);
      this.level = {
        nodes: node.children,
        authorizers,
        exercise: { node, index, outer: this.level },
      };
    }
    return index;
  }

  endExercise(): void {
    const { node, outer } = this.level.exercise!;
    this.level = outer;
    this.observer?.exerciseEnded?.(node);
  }

  beginTry(): Checkpoint {
    this.nextIndex++;
    return { level: this.level, nodeCount: this.level.nodes.length };
  }

  /** Ends the exercises that an exception has left open. */
  returnTo({ level }: Checkpoint): void {
    while (this.level !== level) this.endExercise();
  }

  /** Gives the nodes that were made at the checkpoint's level since then. */
  rollBack(checkpoint: Checkpoint): TransactionNode[] {
    const { level, nodeCount } = checkpoint;
    this.returnTo(checkpoint);
    const undone = level.nodes.splice(nodeCount);
    for (const node of rolledBack(undone)) level.nodes.push(node);
    return undone;
  }

  /** The open exercises, innermost first, in the words of Canton's `exercise_trace`. */
  trace(): string[] {
    const lines: string[] = [];
    for (let at = this.level.exercise; at; at = at.outer.exercise) {
      if (lines.length === TRACED_CHOICES) return [...lines, '...'];
      const { interfaceId, templateId, choice, contractId } = at.node;
      const name = traceName(interfaceId ?? templateId);
      lines.push(
        `in choice ${name}:${choice} on contract ${contractId.slice(0, 10)} (#${at.index})`,
      );
    }
    return lines;
  }
}
