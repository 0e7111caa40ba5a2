/** A flow that passes another by less than this is no hotter. */
const SAME_MVA = 1e-3;
/** Every state is kept while that takes at most this many numbers. */
const MOST_KEPT_IN_FULL = 4_000_000;

/** One branch's flows in one state, by period. */
export interface Series {
  readonly state: number;
  readonly mva: Float32Array;
}

/** Whether the first flows are at least the second in these periods. Then so is the temperature. */
export function covers(high: Float32Array, low: Float32Array, first: number, reach: number): boolean {
  for (let period = first; period <= first + reach && period < low.length; period++)
    if (!(low[period] <= high[period] + SAME_MVA)) return false;
  return true;
}

/** Of all the states' flows, those that can matter to each branch. Tables are period by branch. */
export class WorstFlows {
  /** By branch: for any stage, one of these is as hot as any state. */
  readonly records: Series[][];
  /** By branch: those that pass `safeMva`. */
  readonly loud: Series[][];
  private readonly whole = new Map<number, Float32Array>();
  private readonly keepsAll: boolean;
  /** Flows up to this in every period are neither. */
  private readonly quietMva: Float64Array;
  private readonly notable: Uint8Array;

  /** A stage that begins in a period ends at most `reach` periods later. */
  constructor(
    states: number,
    private readonly branches: number,
    private readonly safeMva: Float64Array,
    private readonly reach: number,
  ) {
    this.records = Array.from({ length: branches }, () => []);
    this.loud = Array.from({ length: branches }, () => []);
    this.keepsAll = states * safeMva.length <= MOST_KEPT_IN_FULL;
    this.quietMva = safeMva.map((mva) => (mva === Infinity ? mva : -1));
    this.notable = new Uint8Array(branches);
  }

  add(state: number, currentMva: Float64Array): void {
    const { notable, quietMva, branches } = this;
    if (this.keepsAll) this.whole.set(state, new Float32Array(currentMva));
    notable.fill(0);
    for (let offset = 0; offset < currentMva.length; offset += branches)
      for (let branch = 0; branch < branches; branch++)
        if (currentMva[offset + branch] > quietMva[offset + branch]) notable[branch] = 1;
    for (let branch = 0; branch < branches; branch++)
      if (notable[branch]) this.consider(branch, { state, mva: this.column(currentMva, branch) });
  }

  /** A small case has every state. */
  kept(branch: number): Series[] {
    if (this.keepsAll) return [...this.whole].map(([state, table]) => ({ state, mva: this.column(table, branch) }));
    return [...new Set([...this.records[branch], ...this.loud[branch]])];
  }

  column(table: ArrayLike<number>, branch: number): Float32Array {
    const series = new Float32Array(table.length / this.branches);
    for (let period = 0; period < series.length; period++) series[period] = table[period * this.branches + branch];
    return series;
  }

  private consider(branch: number, series: Series): void {
    const { branches, safeMva, quietMva, reach } = this;
    const { mva } = series;
    if (mva.some((flow, period) => flow > safeMva[period * branches + branch])) this.loud[branch].push(series);
    const leads = (own: Series, others: readonly Series[]): boolean =>
      own.mva.some((_, period) => !others.some((other) => covers(other.mva, own.mva, period, reach)));
    if (!leads(series, this.records[branch])) return;
    const records = [series];
    for (const earlier of this.records[branch]) if (leads(earlier, records)) records.push(earlier);
    this.records[branch] = records;
    for (let period = 0, at = branch; period < mva.length; period++, at += branches) quietMva[at] = safeMva[at];
    for (let first = 0; first < mva.length; first++) {
      const highest = records.reduce((best, other) => (other.mva[first] > best.mva[first] ? other : best)).mva;
      for (let period = first; period <= first + reach && period < mva.length; period++) {
        const at = period * branches + branch;
        quietMva[at] = Math.min(quietMva[at], highest[period] + SAME_MVA);
      }
    }
  }
}
