import { bundledCase } from '../../src/cases/bundled.ts';

const [FIRST, PERIODS] = [16, 3];

/** Three heavy periods of five-bus with every unit free to run, which solve in a moment. */
export function fiveBusEvening(loadFactor = 1) {
  const source = bundledCase('five-bus');
  const evening = (series) =>
    Array.isArray(series) ? series.slice(FIRST, FIRST + PERIODS).map((value) => loadFactor * value) : series;
  const free = { initialHours: 10, initialMw: 100, rampUpMwPerHour: undefined, rampDownMwPerHour: undefined };
  return {
    ...source,
    periods: PERIODS,
    units: source.units.map((unit) => ({ ...unit, ...free })),
    buses: source.buses.map((bus) => ({ ...bus, loadMw: evening(bus.loadMw), loadMvar: evening(bus.loadMvar) })),
    stations: source.stations.map(({ id, stepMinutes }) => ({ id, stepMinutes, ...source.staticWeather })),
  };
}
