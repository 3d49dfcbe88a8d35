// Daml's `Map` and `TextMap`: a persistent AVL tree.
import { spend } from './budget';
import { compareValues } from './compare';
import type { DamlValue } from './values';

type Tree = Branch | undefined;

class Branch {
  readonly height: number;
  readonly size: number;
  constructor(
    readonly left: Tree,
    readonly key: DamlValue,
    readonly value: DamlValue,
    readonly right: Tree,
  ) {
    this.height = Math.max(heightOf(left), heightOf(right)) + 1;
    this.size = (left?.size ?? 0) + (right?.size ?? 0) + 1;
  }
}

const heightOf = (tree: Tree): number => tree?.height ?? 0;
const join = (left: Tree, entry: Branch, right: Tree): Branch =>
  new Branch(left, entry.key, entry.value, right);

function balance(left: Tree, entry: Branch, right: Tree): Branch {
  if (left && left.height > heightOf(right) + 1) {
    const inner = left.right;
    return inner && inner.height > heightOf(left.left)
      ? join(join(left.left, left, inner.left), inner, join(inner.right, entry, right))
      : join(left.left, left, join(inner, entry, right));
  }
  if (right && right.height > heightOf(left) + 1) {
    const inner = right.left;
    return inner && inner.height > heightOf(right.right)
      ? join(join(left, entry, inner.left), inner, join(inner.right, right, right.right))
      : join(join(left, entry, inner), right, right.right);
  }
  return join(left, entry, right);
}

function insert(tree: Tree, key: DamlValue, value: DamlValue): Branch {
  const side = tree ? compareValues(key, tree.key) : 0;
  if (!tree || side === 0) return new Branch(tree?.left, key, value, tree?.right);
  return side < 0
    ? balance(insert(tree.left, key, value), tree, tree.right)
    : balance(tree.left, tree, insert(tree.right, key, value));
}

function remove(tree: Tree, key: DamlValue): Tree {
  if (!tree) return tree;
  const side = compareValues(key, tree.key);
  if (side < 0) return balance(remove(tree.left, key), tree, tree.right);
  if (side > 0) return balance(tree.left, tree, remove(tree.right, key));
  if (!tree.right) return tree.left;
  let successor = tree.right;
  while (successor.left) successor = successor.left;
  return balance(tree.left, successor, remove(tree.right, successor.key));
}

/** A key that holds a function is refused even where the map would not compare it. */
function checked(key: DamlValue): DamlValue {
  if (typeof key === 'object') compareValues(key, key);
  return key;
}

export class DamlMap {
  readonly kind = 'map';
  constructor(
    readonly isTextMap: boolean,
    private readonly root: Tree = undefined,
  ) {}

  get size(): number {
    return this.root?.size ?? 0;
  }

  get(key: DamlValue): DamlValue | undefined {
    checked(key);
    for (let tree = this.root; tree;) {
      const side = compareValues(key, tree.key);
      if (side === 0) return tree.value;
      tree = side < 0 ? tree.left : tree.right;
    }
    return undefined;
  }

  with(key: DamlValue, value: DamlValue): DamlMap {
    spend(heightOf(this.root));
    return new DamlMap(this.isTextMap, insert(this.root, checked(key), value));
  }

  without(key: DamlValue): DamlMap {
    spend(heightOf(this.root));
    return new DamlMap(this.isTextMap, remove(this.root, checked(key)));
  }

  /** In the order of the keys. */
  entries(): [DamlValue, DamlValue][] {
    spend(this.size);
    const entries: [DamlValue, DamlValue][] = [];
    const visit = (tree: Tree): void => {
      if (!tree) return;
      visit(tree.left);
      entries.push([tree.key, tree.value]);
      visit(tree.right);
    };
    visit(this.root);
    return entries;
  }
}
