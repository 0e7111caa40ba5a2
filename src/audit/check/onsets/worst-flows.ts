/** A flow up to this many times another is no hotter, to about 0.01 K. */
const SAME = 1.0001;
/** Every state is kept while that takes at most this many numbers. */
const MOST_KEPT_IN_FULL = 4_000_000;

/** One branch's flows in one state, by period. */
export interface Series {
  readonly state: number;
  readonly mva: Float32Array;
}

/** Whether the first flows are at least the second in these periods. Then so is the temperature. */
function covers(high: Float32Array, low: Float32Array, first: number, reach: number): boolean {
  for (let period = first; period <= first + reach && period < low.length; period++)
    if (!(low[period] <= high[period] * SAME)) return false;
  return true;
}

export function isCovered({ mva }: Series, others: readonly Series[], first: number, reach: number): boolean {
  for (const other of others) if (covers(other.mva, mva, first, reach)) return true;
  return false;
}

/** Puts it in, and takes out those that it covers. */
function takeLead(series: Series, leaders: Series[], first: number, reach: number): void {
  let kept = 0;
  for (const other of leaders) if (!covers(series.mva, other.mva, first, reach)) leaders[kept++] = other;
  leaders[kept++] = series;
  if (leaders.length > kept) leaders.length = kept;
}

/** Of all the states' flows, those that can matter to each branch. Tables are period by branch. */
export class WorstFlows {
  /** By branch, then period: for a stage that begins there, one of these is as hot as any state. */
  readonly leaders: Series[][][];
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
    this.leaders = Array.from({ length: branches }, () => []);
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

  /** With `all`, a small case has every state. */
  kept(branch: number, all: boolean): Series[] {
    if (all && this.keepsAll)
      return [...this.whole].map(([state, table]) => ({ state, mva: this.column(table, branch) }));
    return [...new Set([...this.leaders[branch].flat(), ...this.loud[branch]])];
  }

  column(table: ArrayLike<number>, branch: number): Float32Array {
    const series = new Float32Array(table.length / this.branches);
    for (let period = 0; period < series.length; period++) series[period] = table[period * this.branches + branch];
    return series;
  }

  private consider(branch: number, series: Series): void {
    const { branches, safeMva, quietMva, reach } = this;
    const { mva } = series;
    const leaders = this.leaders[branch];
    let isLoud = false;
    let leads = false;
    for (let period = 0; period < mva.length; period++) {
      isLoud ||= mva[period] > safeMva[period * branches + branch];
      if (leaders[period] && isCovered(series, leaders[period], period, reach)) continue;
      leaders[period] ??= [];
      takeLead(series, leaders[period], period, reach);
      leads = true;
    }
    if (isLoud) this.loud[branch].push(series);
    for (let period = 0, at = branch; leads && period < mva.length; period++, at += branches) {
      quietMva[at] = safeMva[at];
      for (let first = Math.max(0, period - reach); first <= period; first++)
        quietMva[at] = Math.min(quietMva[at], leaders[first][0].mva[period] * SAME);
    }
  }
}
