/** Every state is kept while that takes at most this many numbers. */
const MOST_KEPT_IN_FULL = 4_000_000;

/** Which state is the worst, period by branch, and the last state to have become so, per branch. */
export interface Records {
  readonly worstState: Int32Array;
  readonly lastRecordState: Int32Array;
}

/** Currents for a report to draw, so that it need not read the certificate again. */
export class KeptFlows {
  /** By state, period by branch. A large case has only its base case here. */
  private readonly whole = new Map<number, Float32Array>();
  /** By branch, then by state, per period. */
  private readonly worst: Map<number, Float32Array>[];
  private readonly keepsAll: boolean;

  constructor(
    states: number,
    private readonly branches: number,
    private readonly periods: number,
    private readonly records: readonly Records[],
  ) {
    this.keepsAll = states * branches * periods <= MOST_KEPT_IN_FULL;
    this.worst = Array.from({ length: branches }, () => new Map());
  }

  add(state: number, currentMva: Float64Array): void {
    if (this.keepsAll || state === 0) {
      this.whole.set(state, new Float32Array(currentMva));
      return;
    }
    for (const { lastRecordState } of this.records)
      for (let branch = 0; branch < this.branches; branch++) {
        if (lastRecordState[branch] !== state) continue;
        const kept = this.worst[branch].set(state, this.column(currentMva, branch));
        if (kept.size % 16 === 0) this.dropOvertaken(branch);
      }
  }

  of(branch: number): Map<number, Float32Array> {
    this.dropOvertaken(branch);
    const whole = [...this.whole].map(([state, table]) => [state, this.column(table, branch)] as const);
    return new Map([...whole, ...this.worst[branch]]);
  }

  private dropOvertaken(branch: number): void {
    const holders = new Set<number>();
    for (const { worstState } of this.records)
      for (let at = branch; at < worstState.length; at += this.branches) holders.add(worstState[at]);
    for (const state of this.worst[branch].keys()) if (!holders.has(state)) this.worst[branch].delete(state);
  }

  private column(table: ArrayLike<number>, branch: number): Float32Array {
    const series = new Float32Array(this.periods);
    for (let period = 0; period < this.periods; period++) series[period] = table[period * this.branches + branch];
    return series;
  }
}
