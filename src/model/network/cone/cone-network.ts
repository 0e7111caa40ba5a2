import type { Grid, State } from '../../grid.ts';
import { FROM_END, NetworkFlows, TO_END } from '../ac/network-flows.ts';

/** Weights on a pair's four terms: its buses' V², and the real and imaginary parts of V₁·V₂*, turned by its shift. */
type Form = readonly [number, number, number, number];

/** The branches between two buses. The first one gives the pair its direction, shift and scale. */
export interface Pair {
  readonly buses: readonly [number, number];
  readonly branches: number[];
  readonly inverseTap: number;
  readonly impedancePu: number;
}

/** Its rows, with `offsetPu` added to the first, lie in a second-order cone: the first is at least the others' length. */
export interface Cone {
  readonly firstRow: number;
  readonly size: number;
  readonly offsetPu: (period: number) => number;
}

/** Under this V² a limit on power says too little of the current to be worth a row. */
const LEAST_SQUARE_PU = 0.25;

const NOTHING: Form = [0, 0, 0, 0];
const NO_OFFSET = (): number => 0;

function combined(one: Form, factor: number, other: Form): Form {
  return [
    one[0] + factor * other[0],
    one[1] + factor * other[1],
    one[2] + factor * other[2],
    one[3] + factor * other[3],
  ];
}

function pairsOf({ buses, branches }: Grid): Pair[] {
  const pairs = new Map<number, Pair>();
  for (let branch = 0; branch < branches.count; branch++) {
    const [from, to] = [branches.from[branch], branches.to[branch]];
    const key = Math.min(from, to) * buses.count + Math.max(from, to);
    const pair = pairs.get(key) ?? {
      buses: [from, to],
      branches: [],
      inverseTap: branches.inverseTap[branch],
      impedancePu: 1 / Math.hypot(branches.conductancePu[branch], branches.susceptancePu[branch]),
    };
    pair.branches.push(branch);
    pairs.set(key, pair);
  }
  return [...pairs.values()];
}

/**
 * The second-order cone relaxation of one state (Jabr, 2006). Every flow and squared current of the π model is linear
 * in a pair's four terms. Of what ties those together it keeps only |V₁·V₂*|² ≤ V₁²·V₂², so it holds every exact point.
 */
export class ConeNetwork {
  readonly pairs: readonly Pair[];
  /** Four forms for each pair: the active and the reactive power that leave its first bus, and then its second. */
  readonly outflows: Float64Array;
  /** Two for each bus: what its shunt takes at 1 p.u. */
  readonly shuntsPu: Float64Array;
  readonly lowSquarePu: Float64Array;
  readonly highSquarePu: Float64Array;
  /** Those of a pair are `coneStart[pair]` up to `coneStart[pair + 1]`: its own, then its limits. None if it is out. */
  readonly cones: Cone[] = [];
  readonly coneStart: Int32Array;
  /** One form for each row. */
  readonly rows: Float64Array;
  rowCount = 0;
  private readonly weights: Float64Array;

  constructor(readonly grid: Grid) {
    this.pairs = pairsOf(grid);
    this.weights = new NetworkFlows(grid, 'exact').weights;
    this.outflows = new Float64Array(16 * this.pairs.length);
    this.shuntsPu = new Float64Array(2 * grid.buses.count);
    this.lowSquarePu = new Float64Array(grid.buses.count);
    this.highSquarePu = new Float64Array(grid.buses.count);
    this.coneStart = new Int32Array(this.pairs.length + 1);
    this.rows = new Float64Array(4 * 16 * grid.branches.count);
  }

  /** The rows hold in every period that has the same things out. */
  select(state: State, period: number): void {
    const { buses, baseMva } = this.grid;
    const { failedBranches, deadBuses } = state.outageAt(period);
    const [failed, dead] = [new Set(failedBranches), new Set(deadBuses)];
    for (let bus = 0; bus < buses.count; bus++) {
      this.lowSquarePu[bus] = state.minVoltagePu[bus] ** 2;
      this.highSquarePu[bus] = state.maxVoltagePu[bus] ** 2;
      this.shuntsPu[2 * bus] = dead.has(bus) ? 0 : buses.shuntMw[bus] / baseMva;
      this.shuntsPu[2 * bus + 1] = dead.has(bus) ? 0 : -buses.shuntMvar[bus] / baseMva;
    }
    this.cones.length = this.rowCount = 0;
    this.outflows.fill(0);
    this.pairs.forEach((pair, index) => {
      const live = pair.buses.some((bus) => dead.has(bus)) ? [] : pair.branches.filter((branch) => !failed.has(branch));
      if (live.length > 0) this.addOwnCone(pair);
      for (const branch of live) {
        for (const end of [FROM_END, TO_END]) this.addEnd(state, period, index, branch, end);
        if (state.index === 0) this.addAngles(pair, branch);
      }
      this.coneStart[index + 1] = this.cones.length;
    });
  }

  private addCone(offsetPu: Cone['offsetPu'], ...forms: Form[]): void {
    this.cones.push({ firstRow: this.rowCount, size: forms.length, offsetPu });
    for (const form of forms) {
      for (let term = 0; term < 4; term++) this.rows[4 * this.rowCount + term] = form[term];
      this.rowCount++;
    }
  }

  /** As |S|² ≤ V²·|I|² on the first branch's series impedance, where its rows are of a size however small that is. */
  private addOwnCone({ inverseTap: a, impedancePu: z }: Pair): void {
    const voltage: Form = [a * a, 0, 0, 0];
    const current = combined(NOTHING, 1 / (z * z), [a * a, 1, -2 * a, 0]);
    this.addCone(
      NO_OFFSET,
      combined(voltage, 1, current),
      combined(voltage, -1, current),
      [(2 * a * a) / z, 0, (-2 * a) / z, 0],
      [0, 0, 0, (2 * a) / z],
    );
  }

  /** From weights on a branch's own terms, as `NetworkFlows` has them. */
  private formOf(pair: Pair, branch: number, [onFrom, onTo, onCos, onSin]: Form): Form {
    const { from, shiftRad } = this.grid.branches;
    const way = from[branch] === pair.buses[0] ? 1 : -1;
    const turnRad = way * shiftRad[pair.branches[0]] - shiftRad[branch];
    const [cos, sin] = [Math.cos(turnRad), Math.sin(turnRad)];
    const [real, imaginary] = [onCos * cos + onSin * sin, way * (onSin * cos - onCos * sin)];
    return way > 0 ? [onFrom, onTo, real, imaginary] : [onTo, onFrom, real, imaginary];
  }

  private addEnd(state: State, period: number, index: number, branch: number, end: number): void {
    const { baseMva, branches, source } = this.grid;
    const pair = this.pairs[index];
    const bus = (end === FROM_END ? branches.from : branches.to)[branch];
    const atEnd = (own: number, far: number, onCos: number, onSin: number): Form =>
      this.formOf(pair, branch, end === FROM_END ? [own, far, onCos, onSin] : [far, own, onCos, onSin]);
    const at = 12 * branch + 3 * end;
    const [p, pCos, pSin] = [this.weights[at], this.weights[at + 1], this.weights[at + 2]];
    const [q, qCos, qSin] = [this.weights[at + 3], this.weights[at + 4], this.weights[at + 5]];
    const [active, reactive] = [atEnd(p, 0, pCos, pSin), atEnd(q, 0, qCos, qSin)];
    const first = 16 * index + (bus === pair.buses[0] ? 0 : 8);
    for (let term = 0; term < 4; term++) {
      this.outflows[first + term] += active[term];
      this.outflows[first + 4 + term] += reactive[term];
    }

    // A limit that may be passed at a price is left out.
    if (source.branches[branch].overloadCost !== undefined) return;
    const { powerMva, outerMva } = state.limits.ratings[branch];
    const lessCurrent = atEnd(
      -(p * p + q * q),
      -(pCos * pCos + qCos * qCos),
      -2 * (p * pCos + q * qCos),
      -2 * (p * pSin + q * qSin),
    );
    if (Number.isFinite(outerMva[period])) this.addCone((when) => (outerMva[when] / baseMva) ** 2, lessCurrent);
    if (!Number.isFinite(powerMva[period])) return;
    this.addCone((when) => powerMva[when] / baseMva, NOTHING, active, reactive);

    // |I|² ≤ cap² / V², which lies under its chord. Without this the relaxation could burn power in a large current.
    const [low, high] = [this.lowSquarePu[bus], this.highSquarePu[bus]];
    if (low < LEAST_SQUARE_PU) return;
    const slope = (powerMva[period] / baseMva) ** 2 / (low * high);
    const chordPu = (when: number): number => {
      const squared = (powerMva[when] / baseMva) ** 2;
      return Math.max(squared / low + slope * low, squared / high + slope * high);
    };
    this.addCone(chordPu, combined(lessCurrent, -slope, atEnd(1, 0, 0, 0)));
  }

  /** A range of up to half a turn is two half-planes. */
  private addAngles(pair: Pair, branch: number): void {
    const { minAngleRad, maxAngleRad, shiftRad } = this.grid.branches;
    const [low, high] = [minAngleRad[branch] - shiftRad[branch], maxAngleRad[branch] - shiftRad[branch]];
    if (!(high - low <= Math.PI)) return;
    this.addCone(NO_OFFSET, this.formOf(pair, branch, [0, 0, Math.sin(high), -Math.cos(high)]));
    this.addCone(NO_OFFSET, this.formOf(pair, branch, [0, 0, -Math.sin(low), Math.cos(low)]));
  }
}
