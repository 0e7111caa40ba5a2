import { lowerSide, upperSide } from '../domain.ts';
import { dualProof, fixByReducedCost } from '../reduced-costs.ts';
import type { Root } from '../root.ts';
import type { NodeStatus, SearchState } from '../state.ts';
import type { Task } from '../types.ts';
import { chooseBranching } from './branching.ts';
import { NodeQueue, type TreeNode } from './node-queue.ts';

const RELIABILITY = 4;
const MAX_TRIAL_ITERATIONS = 50;
const MAX_CUT_AGE = 20;
/** After this many nodes whose LP failed, such nodes are no longer split. */
const MAX_FAILURES = 200;
/** A plunge goes on while its bound is within this share of the gap. */
const PLUNGE_SHARE = 0.4;

/** Best-bound search with depth-first plunges. */
export class Tree {
  private readonly queue = new NodeQueue();
  /** The siblings passed in this plunge, each with the length of its parent's trail. */
  private readonly siblings: { readonly node: TreeNode; readonly mark: number }[] = [];
  private failures = 0;
  private nodes = 0;
  private nodeWork = 0;
  private nodeIterations = 0;
  private branchingWork = 0;

  constructor(
    private readonly state: SearchState,
    private readonly root: Root,
  ) {}

  /** Returns true if so many columns have been fixed that the search should start again. */
  *search(): Task<boolean> {
    const { state, queue } = this;
    queue.push({ changes: null, bound: state.run.bound, depth: 0 });
    while (queue.size > 0 && !this.mustStop) {
      state.domain.undo(0);
      if (!this.root.fixColumns()) {
        state.raiseBound(Infinity);
        return false;
      }
      if (this.nodes < 1000 && this.root.deservesRestart) return true;
      const node = queue.pop();
      if (!this.discards(node)) {
        for (let change = node.changes; change; change = change.previous)
          state.domain.tighten(change.side, change.value);
        if (state.domain.propagate()) {
          state.relaxation.removeIdleCuts(MAX_CUT_AGE);
          if (node.warmStart) state.relaxation.resume(node.warmStart);
          yield* this.plunge(node);
        }
      }
      state.raiseBound(queue.bound);
      state.charge(100);
      yield* state.session.pulse();
    }
    return false;
  }

  private get mustStop(): boolean {
    return this.state.isOver || this.state.run.nodes >= this.state.run.nodeLimit;
  }

  private discards({ bound }: TreeNode): boolean {
    const { state } = this;
    if (bound > state.cutoff || bound === Infinity) return true;
    if (bound < state.session.closingBound(state.run.gap)) return false;
    state.abandon(bound);
    return true;
  }

  private *plunge(first: TreeNode): Task {
    const { state, siblings, queue } = this;
    let node: TreeNode | undefined = first;
    let backtracks = 0;
    // The nodes of a large model are few, so most go to the bound, and sub-MIPs look for the solutions.
    const mayLeaveBest = !state.isLarge || state.run.depth > 0 || !state.session.values;
    while (node) {
      node = yield* this.process(node, node === first);
      if (node && this.discards(node)) node = undefined;
      while (!node && siblings.length > 0) {
        const sibling = siblings.pop() as (typeof siblings)[number];
        if (this.discards(sibling.node)) continue;
        node = sibling.node;
        state.domain.undo(sibling.mark);
        backtracks++;
      }
      if (!node) break;
      const bound = siblings.reduce(
        (least, open) => Math.min(least, open.node.bound),
        Math.min(queue.bound, node.bound),
      );
      state.raiseBound(bound);
      const isPromising = node.bound <= bound + PLUNGE_SHARE * (state.cutoff - bound);
      const isYoung = backtracks === 0 && node.depth <= first.depth + 3;
      const goesOn = mayLeaveBest ? backtracks <= 10 && (isPromising || isYoung) : node.bound <= bound;
      if (this.mustStop || !goesOn) {
        queue.push(node);
        break;
      }
      if (node.changes) state.domain.tighten(node.changes.side, node.changes.value);
    }
    for (const sibling of siblings.splice(0)) queue.push(sibling.node);
  }

  /** Solves a node whose bounds are in the domain, and returns the child to go on with. */
  private *process(node: TreeNode, startsPlunge: boolean): Task<TreeNode | undefined> {
    const { state } = this;
    const { domain, session, relaxation } = state;
    this.nodes++;
    state.run.nodes++;
    if (state.run.depth === 0) session.nodes++;
    let status = yield* this.solve(node);
    if (status === 'fractional' && startsPlunge && node.depth > 0) {
      if (this.root.separator.separateInTree(this.nodeWork)) status = yield* this.solve(node);
      if (status === 'fractional' && (yield* this.root.heuristics.atNode())) status = yield* this.solve(node);
    }
    while (status === 'fractional') {
      if (this.discards(node)) return undefined;
      relaxation.ageCuts();
      fixByReducedCost(state, dualProof(state, false));
      if (!domain.propagate()) return undefined;
      if (state.fractional.every((j) => state.point[j] > domain.lower[j] && state.point[j] < domain.upper[j])) {
        const before = session.work;
        const iterationLimit = Math.min(MAX_TRIAL_ITERATIONS, 20 + Math.ceil((2 * this.nodeIterations) / this.nodes));
        const decision = yield* chooseBranching(state, this.reliability(), iterationLimit);
        this.branchingWork += session.work - before;
        if ('column' in decision) {
          return this.split(node, decision.column, state.point[decision.column], decision.downBound, decision.upBound);
        }
        node.changes = { ...decision, previous: node.changes };
        domain.tighten(decision.side, decision.value);
      } else if (state.fractional.every((j) => this.isInLp(j))) {
        // The simplex left a column outside its bounds, so solving again would change nothing.
        return this.splitBlindly(node);
      }
      status = yield* this.solve(node);
    }
    return status === 'pruned' ? undefined : this.splitBlindly(node);
  }

  /** Whether the LP already has the column's present bounds. */
  private isInLp(column: number): boolean {
    const { domain, relaxation } = this.state;
    const { lp } = relaxation;
    return lp.columnLower(column) === domain.lower[column] && lp.columnUpper(column) === domain.upper[column];
  }

  private *solve(node: TreeNode): Task<NodeStatus> {
    const { state } = this;
    const { work } = state.session;
    const { iterations } = state.relaxation.lp;
    const status = yield* state.evaluate();
    this.nodeWork += state.session.work - work;
    this.nodeIterations += Math.max(0, state.relaxation.lp.iterations - iterations);
    if (status === 'fractional') node.bound = Math.max(node.bound, state.objective);
    if (node.origin) {
      const { side, distance, objective } = node.origin;
      if (status === 'fractional') state.pseudocosts.record(side, distance, state.objective - objective);
      else if (status === 'pruned') state.pseudocosts.recordCutoff(side);
      node.origin = undefined;
    }
    return status;
  }

  /** Strong branching gives way as it outgrows the work of the nodes themselves. */
  private reliability(): number {
    const allowance = 0.5 * this.nodeWork + this.root.work;
    if (this.branchingWork > 2 * allowance) return 0;
    return this.branchingWork > allowance || this.state.run.depth > 0 ? 1 : RELIABILITY;
  }

  private split(parent: TreeNode, column: number, value: number, downBound: number, upBound: number): TreeNode {
    const { state } = this;
    const warmStart = state.relaxation.warmStart();
    const child = (side: number, limit: number, bound: number): TreeNode => ({
      changes: { side, value: limit, previous: parent.changes },
      bound: Math.max(parent.bound, bound),
      depth: parent.depth + 1,
      origin: { side, objective: state.objective, distance: Math.abs(limit - value) },
      warmStart,
    });
    const down = child(upperSide(column), Math.floor(value), downBound);
    const up = child(lowerSide(column), Math.floor(value) + 1, upBound);
    const goesUp = value - Math.floor(value) > 0.3;
    this.siblings.push({ node: goesUp ? down : up, mark: state.domain.trail.length });
    return goesUp ? up : down;
  }

  /** With no LP solution to go by, the node keeps its bound, and is either halved or given up. */
  private splitBlindly(node: TreeNode): TreeNode | undefined {
    const { state } = this;
    const { lower, upper } = state.domain;
    const column = state.integers.find((j) => lower[j] < upper[j] && upper[j] - lower[j] < Infinity);
    if (column === undefined || state.isOver || ++this.failures > MAX_FAILURES) {
      state.abandon(node.bound);
      return undefined;
    }
    return this.split(node, column, Math.floor((lower[column] + upper[column]) / 2) + 0.5, node.bound, node.bound);
  }
}
