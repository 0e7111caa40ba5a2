// Arithmetic on series.
import { type Series, seriesAt } from '../../../model/case.ts';

export function mapSeries(series: Series, change: (value: number, period: number) => number): Series {
  return typeof series === 'number' ? change(series, 0) : series.map(change);
}

/** One number where the series never changes. */
export function compact(series: Series): Series {
  return typeof series === 'number' || series.some((value) => value !== series[0]) ? series : series[0];
}

export function scaled(series: Series, factor: number): Series {
  return compact(mapSeries(series, (value) => value * factor + 0));
}

export function summed(first: Series | undefined, second: Series): Series {
  if (first === undefined) return second;
  const [longer, other] = typeof first === 'number' ? [second, first] : [first, second];
  return mapSeries(longer, (value, period) => value + seriesAt(other, period));
}

export function highest(series: Series): number {
  return typeof series === 'number' ? series : series.reduce((most, value) => Math.max(most, value));
}

/** For a key whose default is 0. */
export function unlessZero(series: Series): Series | undefined {
  return series === 0 ? undefined : series;
}
