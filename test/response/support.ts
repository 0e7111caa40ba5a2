import { bundledCase } from '../../src/cases/bundled.ts';

/** Some hours of a case with hourly weather, from a start at which every unit is free. */
export function hoursOf(source, first: number, periods: number) {
  const cut = (item, extra) =>
    Object.fromEntries(
      Object.entries(item).map(([key, value]) => [
        key,
        Array.isArray(value) ? value.slice(first, first + periods + extra) : value,
      ]),
    );
  const free = { initialHours: -24, initialMw: 0, startupLimitMw: undefined, shutdownLimitMw: undefined };
  return {
    ...source,
    periods,
    buses: source.buses.map((bus) => cut(bus, 0)),
    stations: source.stations.map((station) => cut(station, 1)),
    units: source.units.map((unit) => ({ ...unit, ...free })),
  };
}

/** The hot, still hours, in which the lines out of bus 1 bind. */
export const fiveBusNoon = () => hoursOf(bundledCase('five-bus'), 11, 3);

export const withEach = (source, key: string, change) => ({
  ...source,
  [key]: source[key].map((item) => ({ ...item, ...change })),
});
