// A DC power flow that shares nothing with the solver's, so that a generated case is a fair test of it.

export interface Reactance {
  readonly from: number;
  readonly to: number;
  readonly xPu: number;
}

/** A bus as it was removed: the neighbours that it then had, and each one's share of its susceptance. */
interface Elimination {
  readonly bus: number;
  readonly susceptance: number;
  readonly neighbours: readonly number[];
  readonly shares: readonly number[];
}

/** Star-mesh transformations, fewest neighbours first. The bus that is left holds the angle. */
function eliminate(buses: number, branches: readonly Reactance[]): Elimination[] {
  const ties = Array.from({ length: buses }, () => new Map<number, number>());
  const tie = (a: number, b: number, susceptance: number): void => {
    ties[a].set(b, (ties[a].get(b) ?? 0) + susceptance);
    ties[b].set(a, (ties[b].get(a) ?? 0) + susceptance);
  };
  for (const { from, to, xPu } of branches) tie(from, to, 1 / xPu);
  const remaining = new Set(ties.keys());
  const steps: Elimination[] = [];
  for (let most = 1; remaining.size > 1; most++)
    for (const bus of remaining) {
      if (ties[bus].size > most || remaining.size === 1) continue;
      const [neighbours, values] = [[...ties[bus].keys()], [...ties[bus].values()]];
      const susceptance = values.reduce((sum, value) => sum + value, 0);
      for (const [at, neighbour] of neighbours.entries()) {
        ties[neighbour].delete(bus);
        for (let other = 0; other < at; other++)
          tie(neighbour, neighbours[other], (values[at] * values[other]) / susceptance);
      }
      steps.push({ bus, susceptance, neighbours, shares: values.map((value) => value / susceptance) });
      remaining.delete(bus);
    }
  return steps;
}

export class DcFlow {
  private readonly buses: number;
  private readonly branches: readonly Reactance[];
  private readonly steps: readonly Elimination[];

  constructor(buses: number, branches: readonly Reactance[]) {
    this.buses = buses;
    this.branches = branches;
    this.steps = eliminate(buses, branches);
  }

  /** The flow on each branch, for injections that sum to zero. */
  flows(injections: Float64Array): Float64Array {
    const power = injections.slice();
    for (const { bus, neighbours, shares } of this.steps)
      for (let at = 0; at < neighbours.length; at++) power[neighbours[at]] += shares[at] * power[bus];
    const angles = new Float64Array(this.buses);
    for (let step = this.steps.length - 1; step >= 0; step--) {
      const { bus, susceptance, neighbours, shares } = this.steps[step];
      angles[bus] = power[bus] / susceptance;
      for (let at = 0; at < neighbours.length; at++) angles[bus] += shares[at] * angles[neighbours[at]];
    }
    const flows = new Float64Array(this.branches.length);
    for (let index = 0; index < flows.length; index++) {
      const { from, to, xPu } = this.branches[index];
      flows[index] = (angles[from] - angles[to]) / xPu;
    }
    return flows;
  }

  /** Gives what turns flows into those after these branches are lost, or undefined where that splits the grid. */
  outage(lost: readonly number[]): ((flows: Float64Array) => Float64Array) | undefined {
    const factors: Float64Array[] = [];
    const after = (flows: Float64Array): Float64Array => {
      const result = flows.slice();
      for (const [at, factor] of factors.entries()) {
        const lostFlow = result[lost[at]];
        for (let index = 0; index < result.length; index++) result[index] += factor[index] * lostFlow;
      }
      return result;
    };
    for (const branch of lost) {
      const transfer = new Float64Array(this.buses);
      transfer[this.branches[branch].from] = 1;
      transfer[this.branches[branch].to] = -1;
      const flows = after(this.flows(transfer));
      const elsewhere = 1 - flows[branch];
      if (elsewhere < 1e-6) return undefined;
      const factor = flows.map((flow) => flow / elsewhere);
      factor[branch] = -1;
      factors.push(factor);
    }
    return after;
  }
}
