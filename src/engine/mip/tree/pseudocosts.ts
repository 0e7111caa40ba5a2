/** By side: the mean rise of the objective per unit that branching moved a column, and how often it ended the node. */
export class Pseudocosts {
  readonly samples: Float64Array;
  private readonly gains: Float64Array;
  private readonly cutoffs: Float64Array;
  private totalGain = 0;
  private totalSamples = 0;

  constructor(columnCount: number) {
    this.samples = new Float64Array(2 * columnCount);
    this.gains = new Float64Array(2 * columnCount);
    this.cutoffs = new Float64Array(2 * columnCount);
  }

  get meanGain(): number {
    return this.totalSamples > 0 ? this.totalGain / this.totalSamples : 1;
  }

  record(side: number, distance: number, rise: number): void {
    const gain = Math.max(0, rise) / Math.max(distance, 1e-4);
    this.gains[side] += (gain - this.gains[side]) / ++this.samples[side];
    this.totalGain += gain;
    this.totalSamples++;
  }

  recordCutoff(side: number): void {
    this.cutoffs[side]++;
  }

  gain(side: number): number {
    return this.samples[side] > 0 ? this.gains[side] : this.meanGain;
  }

  cutoffShare(side: number): number {
    return this.cutoffs[side] / (1 + this.cutoffs[side] + this.samples[side]);
  }

  /** What is known of these columns, counted as one sample each, since the smaller model will differ. */
  project(columns: Int32Array): Pseudocosts {
    const kept = new Pseudocosts(columns.length);
    for (let side = 0; side < 2 * columns.length; side++) {
      const former = 2 * columns[side >> 1] + (side & 1);
      if (this.samples[former] > 0) kept.record(side, 1, this.gains[former]);
    }
    return kept;
  }
}
