/** The usual mean of solver benchmarks: the shift keeps the smallest times from deciding it. */
export function shiftedGeometricMean(values: readonly number[], shift: number): number {
  const logSum = values.reduce((sum, value) => sum + Math.log(value + shift), 0);
  return Math.exp(logSum / values.length) - shift;
}

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}
