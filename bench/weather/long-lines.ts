// A case's lines as many spans each, on many stations whose weather differs and whose wind turns.
import type { Case, Series, Station } from '../../src/model/case.ts';
import { branchLimitsMva } from '../../src/model/thermal/ratings.ts';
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

function meanLimitMva(source: Case): number {
  const limits = branchLimitsMva(source, { rating: 'heat-balance', thermalStepMinutes: 5, ampacityMarginK: 0 }, false);
  const rated = limits.filter((_, at) => source.branches[Math.floor(at / source.periods)].conductor !== undefined);
  return rated.reduce((sum, mva) => sum + mva, 0) / rated.length;
}

/**
 * The worst of many spans has lower limits, which is another problem and a harder one. This raises the wind until the
 * mean limit is that of `model`, so that what is left is the cost of the spans themselves.
 */
export function withLimitsLike(model: Case, source: Case): Case {
  const wantedMva = meanLimitMva(model);
  let raised = source;
  for (let round = 0; round < 4; round++) {
    const factor = (wantedMva / meanLimitMva(raised)) ** 4;
    const stations = raised.stations?.map((station) => ({
      ...station,
      windSpeedMPerS: [station.windSpeedMPerS].flat().map((speed) => speed * factor),
    }));
    raised = { ...raised, stations };
  }
  return raised;
}
