import type { WarmStart } from '../relaxation.ts';

/** A node's bounds, as a list that it shares with its ancestors. */
export interface BoundChange {
  readonly side: number;
  readonly value: number;
  readonly previous: BoundChange | null;
}

export interface TreeNode {
  changes: BoundChange | null;
  bound: number;
  readonly depth: number;
  /** The parent's LP objective and how far the branching moves its column, until the pseudocosts have had them. */
  origin?: { readonly side: number; readonly objective: number; readonly distance: number };
  warmStart?: WarmStart;
}

/** Beyond this, open nodes are kept without their bases. */
const MAX_BASIS_BYTES = 100e6;

const basisBytes = ({ warmStart }: TreeNode): number =>
  warmStart ? 400 + warmStart.basis.columns.length + warmStart.basis.rows.length : 0;

const precedes = (a: TreeNode, b: TreeNode): boolean => a.bound < b.bound || (a.bound === b.bound && a.depth > b.depth);

/** The open nodes, as a binary heap with the lowest bound first. */
export class NodeQueue {
  private readonly heap: TreeNode[] = [];
  private bytes = 0;

  get size(): number {
    return this.heap.length;
  }

  get bound(): number {
    return this.heap.length > 0 ? this.heap[0].bound : Infinity;
  }

  push(node: TreeNode): void {
    const { heap } = this;
    if (this.bytes > MAX_BASIS_BYTES) node.warmStart = undefined;
    this.bytes += basisBytes(node);
    let place = heap.length;
    for (; place > 0 && precedes(node, heap[(place - 1) >> 1]); place = (place - 1) >> 1) {
      heap[place] = heap[(place - 1) >> 1];
    }
    heap[place] = node;
  }

  /** The queue must not be empty. */
  pop(): TreeNode {
    const { heap } = this;
    const first = heap[0];
    const last = heap.pop() as TreeNode;
    this.bytes -= basisBytes(first);
    if (heap.length === 0) return first;
    let place = 0;
    for (let child = 1; child < heap.length; child = 2 * place + 1) {
      if (child + 1 < heap.length && precedes(heap[child + 1], heap[child])) child++;
      if (!precedes(heap[child], last)) break;
      heap[place] = heap[child];
      place = child;
    }
    heap[place] = last;
    return first;
  }
}
