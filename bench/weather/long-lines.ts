// A case's lines as many spans each, on many stations whose weather differs and whose wind turns.
import type { Case, Series, Station } from '../../src/model/case.ts';
import { overheadLines } from '../../src/model/thermal/overhead-line.ts';
import { branchRatings } from '../../src/model/thermal/ratings.ts';
import { Random } from '../generator/random.ts';

function nearby(model: Station, id: string, instants: number, random: Random): Station {
  const vary = (series: Series, change: (value: number) => number): number[] =>
    Array.from({ length: instants }, (_, at) => change(typeof series === 'number' ? series : series[at]));
  let directionDeg = random.between(0, 360);
  const turned = (): number => {
    directionDeg = (directionDeg + random.between(-30, 30) + 360) % 360;
    return directionDeg;
  };
  return {
    ...model,
    id,
    airTemperatureC: vary(model.airTemperatureC, (celsius) => celsius + random.between(-1.5, 1.5)),
    windSpeedMPerS: vary(model.windSpeedMPerS, (speed) => speed * random.between(1, 1.5) + random.between(0, 1)),
    windDirectionDeg: vary(0, turned),
    irradianceWPerM2: vary(model.irradianceWPerM2, (sun) => sun * random.between(0.8, 1.1)),
  };
}

/** No two spans share a bearing or an elevation, so none can be dropped as a copy. */
export function withSpans(source: Case, spansPerLine: number, stationCount: number): Case {
  const random = new Random(1, 0);
  const models = source.stations ?? [];
  const stations = Array.from({ length: stationCount }, (_, index) => {
    const model = models[index % models.length];
    return nearby(model, `S${index}`, (source.periods * source.periodMinutes) / model.stepMinutes + 1, random);
  });
  const branches = source.branches.map((branch) => {
    if (branch.conductor === undefined) return branch;
    const spans = Array.from({ length: spansPerLine }, () => ({
      bearingDeg: random.between(0, 180),
      station: random.pick(stations).id,
      elevationM: (branch.elevationM ?? 0) + random.between(0, 100),
    }));
    return { ...branch, station: undefined, spans };
  });
  return { ...source, branches, stations };
}

/** Each line with only the span that is most often its weakest. */
export function withHottestSpans(source: Case): Case {
  const lines = overheadLines(source);
  const ratings = branchRatings(source, { rating: 'heat-balance', thermalStepMinutes: 5, ampacityMarginK: 0 }, false);
  const branches = source.branches.map((branch, at) => {
    const weakest = [...(ratings[at].weakestSpan ?? [])];
    const count = (span: number): number => weakest.filter((other) => other === span).length;
    const [usual] = weakest.toSorted((a, b) => count(b) - count(a));
    return { ...branch, spans: branch.spans?.filter((_, index) => index === lines[at]?.spans[usual].index) };
  });
  return { ...source, branches };
}
