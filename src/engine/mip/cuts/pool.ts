import { FEASIBILITY, scatter } from '../../numerics.ts';
import type { SparseRow } from '../../problem.ts';

/** A row that may enter and leave the relaxation. */
export class Cut implements SparseRow {
  readonly lower: number;
  readonly upper: number;
  readonly indices: Int32Array;
  readonly values: Float64Array;
  readonly norm: number;
  /** A lazy row is part of the model, so the pool never forgets it. */
  readonly isLazy: boolean;
  inLp = false;
  /** Checks since it was last binding or violated. */
  age = 0;
  score = 0;

  constructor(row: SparseRow, isLazy: boolean) {
    this.lower = row.lower;
    this.upper = row.upper;
    this.indices = new Int32Array(row.indices);
    this.values = new Float64Array(row.values);
    let squares = 0;
    for (let k = 0; k < this.values.length; k++) squares += this.values[k] ** 2;
    this.norm = Math.sqrt(squares) || 1;
    this.isLazy = isLazy;
  }

  dot(point: Float64Array): number {
    const { indices, values } = this;
    let sum = 0;
    for (let k = 0; k < indices.length; k++) sum += values[k] * point[indices[k]];
    return sum;
  }

  /** The same for copies of a cut, whatever their scale and the order of their entries. */
  fingerprint(): number {
    let sum = this.upper / this.norm;
    for (let k = 0; k < this.indices.length; k++) sum += (scatter(this.indices[k], 1) * this.values[k]) / this.norm;
    return Math.round(sum * 1e10);
  }
}

const MAX_POOL_AGE = 30;
/** The least distance from the point to a cut that is worth a row. */
const MIN_EFFICACY = 1e-5;
const MAX_COSINE = 0.8;

export class CutPool {
  work = 0;
  private cuts: Cut[] = [];
  private readonly lazyRows: Cut[] = [];
  private readonly fingerprints = new Set<number>();
  private readonly dense: Float64Array;
  /** The latest chosen cuts that hold each column: only those can be parallel to the next. */
  private readonly lastHolder: Int32Array;

  constructor(columnCount: number) {
    this.dense = new Float64Array(columnCount);
    this.lastHolder = new Int32Array(columnCount);
  }

  /** Returns false for a copy of a known cut. */
  add(cut: Cut): boolean {
    if (cut.isLazy) this.lazyRows.push(cut);
    else {
      const fingerprint = cut.fingerprint();
      if (this.fingerprints.has(fingerprint)) return false;
      this.fingerprints.add(fingerprint);
      this.cuts.push(cut);
    }
    return true;
  }

  /** The lazy rows that the point violates, less those that nearly repeat a more violated one. */
  violatedLazyRows(point: Float64Array): Cut[] {
    return this.spread(this.violated(this.lazyRows, point, 0), Infinity, 0.95);
  }

  /** Up to `limit` violated cuts that point in different directions. Cuts that stay idle are forgotten. */
  select(point: Float64Array, limit: number): Cut[] {
    const violated = this.violated(this.cuts, point, MIN_EFFICACY);
    this.cuts = this.cuts.filter((cut) => {
      const keep = cut.inLp || ++cut.age <= MAX_POOL_AGE;
      if (!keep) this.fingerprints.delete(cut.fingerprint());
      return keep;
    });
    return this.spread(violated, limit, MAX_COSINE);
  }

  private violated(cuts: readonly Cut[], point: Float64Array, minEfficacy: number): Cut[] {
    const found: Cut[] = [];
    for (const cut of cuts) {
      if (cut.inLp) continue;
      const activity = cut.dot(point);
      const violation = Math.max(activity - cut.upper, cut.lower - activity);
      this.work += cut.indices.length;
      if (violation <= FEASIBILITY || violation < minEfficacy * cut.norm) continue;
      cut.score = violation / cut.norm / (cut.isLazy ? 1 : Math.sqrt(10 + cut.indices.length));
      found.push(cut);
    }
    return found.sort((a, b) => b.score - a.score);
  }

  private spread(ranked: readonly Cut[], limit: number, maxCosine: number): Cut[] {
    const { dense, lastHolder } = this;
    const chosen: Cut[] = [];
    const rivals = new Set<number>();
    for (const cut of ranked) {
      if (chosen.length >= limit) break;
      const { indices, values } = cut;
      rivals.clear();
      for (let k = 0; k < indices.length; k++) {
        dense[indices[k]] = values[k];
        if (lastHolder[indices[k]] > 0) rivals.add(lastHolder[indices[k]] - 1);
      }
      let isParallel = false;
      for (const place of rivals) {
        const rival = chosen[place];
        this.work += rival.indices.length;
        isParallel = rival.dot(dense) > maxCosine * cut.norm * rival.norm;
        if (isParallel) break;
      }
      if (!isParallel) chosen.push(cut);
      for (let k = 0; k < indices.length; k++) {
        dense[indices[k]] = 0;
        if (!isParallel) lastHolder[indices[k]] = chosen.length;
      }
    }
    for (const cut of chosen) for (const j of cut.indices) lastHolder[j] = 0;
    return chosen;
  }
}
