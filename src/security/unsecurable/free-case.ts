// A case in which everything that a schedule decides is free after each outage. What fails there, no schedule can help.

import type { Case, Contingency } from '../../model/case.ts';
import { inServiceAt, seriesAt } from '../../model/case.ts';
import { commitmentRange } from '../../model/commitment/unit-columns.ts';
import type { OutageKey } from '../../model/contingencies.ts';
import type { Grid } from '../../model/grid.ts';
import type { PeriodPoint } from '../../model/network/state-check.ts';

/** No id from a case has a control character. */
const MARK = '\n';
/** More than any branch can be overloaded by. */
const UNLIMITED_MVA = 1e6;

type RangeMw = (period: number) => readonly [low: number, high: number];

/** A unit that moves in a device's place. It has no size of its own, so it keeps no part of the grid alive. */
interface StandIn {
  readonly key?: OutageKey;
  readonly deviceId: string;
  readonly bus: string;
  readonly rangeMw: RangeMw;
}

/** A DC line's ends move apart from each other, which only relaxes the case. */
function standInsOf({ renewables = [], storage = [], flexibleLoads = [], dcLines = [] }: Case): StandIn[] {
  const standIn = (key: OutageKey | undefined, deviceId: string, bus: string, rangeMw: RangeMw): StandIn => ({
    key,
    deviceId,
    bus,
    rangeMw,
  });
  return [
    ...renewables.map(({ id, bus, minMw, maxMw }) =>
      standIn('renewables', id, bus, (at) => [seriesAt(minMw, at), seriesAt(maxMw, at)]),
    ),
    ...storage.map(({ id, bus, maxChargeMw, maxDischargeMw }) =>
      standIn('storage', id, bus, (at) => [-seriesAt(maxChargeMw, at), seriesAt(maxDischargeMw, at)]),
    ),
    ...flexibleLoads.map(({ id, bus, maxMw }) => standIn(undefined, id, bus, (at) => [-seriesAt(maxMw, at), 0])),
    ...dcLines.flatMap((line) => {
      const { id, from, to, minMw, maxMw, lossMw = 0, lossFraction = 0 } = line;
      const deliveredMw = (mw: number): number => mw - lossFraction * Math.abs(mw) - lossMw;
      const end = (bus: string, low: number, high: number): StandIn =>
        standIn('dcLines', id, bus, (at) => (inServiceAt(line, at) ? [low, high] : [0, 0]));
      return [end(from, -maxMw, -minMw), end(to, deliveredMw(minMw), deliveredMw(maxMw))];
    }),
  ];
}

export class FreeCase {
  /** Its contingencies are the case's own, each with redispatch, and last the loss of nothing. */
  readonly source: Case;
  private readonly standIns: StandIn[];

  constructor(private readonly given: Case) {
    const { units, contingencies = [] } = given;
    const standIns = standInsOf(given);
    const rules = { minMw: 0, maxMw: 0, minUpHours: 0, minDownHours: 0, initialHours: 1, initialMw: 0 };
    const cost = { quadratic: 0, linear: 0, fixed: 0 };
    const standInsLost = (contingency: Contingency): string[] =>
      standIns.flatMap(({ key, deviceId }, index) => (key && contingency[key]?.includes(deviceId) ? MARK + index : []));
    this.standIns = standIns;
    this.source = {
      ...given,
      units: [
        // A unit that may be off may give no Mvar.
        ...units.map((unit) =>
          unit.mustRun
            ? unit
            : { ...unit, minMvar: Math.min(0, unit.minMvar ?? 0), maxMvar: Math.max(0, unit.maxMvar ?? 0) },
        ),
        ...standIns.map(({ bus }, index) => ({ id: MARK + index, bus, cost, ...rules })),
      ],
      contingencies: [
        ...contingencies.map((each) => ({
          ...each,
          units: [...(each.units ?? []), ...standInsLost(each)],
          redispatch: true,
        })),
        { id: MARK },
      ],
    };
  }

  /** Every unit with the whole of its range as reserve, from these outputs or else from an even share of the load. */
  pointAt(grid: Grid, period: number, unitMw?: Float64Array | null): PeriodPoint {
    const { units, branches } = this.given;
    const mayRun = units.map((unit) => commitmentRange(grid, unit, period));
    const ranges = [
      ...units.map(({ minMw }, unit) => {
        const [least, most] = mayRun[unit];
        const highMw = grid.units.availableMw[period][unit];
        return least === 1 ? [minMw, highMw] : [most * Math.min(0, minMw), most * Math.max(0, highMw)];
      }),
      ...this.standIns.map(({ rangeMw }) => rangeMw(period)),
    ];
    const [leastMw, mostMw] = [0, 1].map((end) => ranges.reduce((sum, range) => sum + range[end], 0));
    const loadMw = grid.buses.loadMw[period].reduce((sum, mw) => sum + mw, 0);
    const share = (loadMw - leastMw) / (mostMw - leastMw || 1);
    const mw = Float64Array.from(ranges, ([low, high], unit) =>
      Math.max(low, Math.min(high, unitMw?.[unit] ?? low + share * (high - low))),
    );
    const paidMva = Float64Array.from(branches, ({ overloadCost }) => (overloadCost === undefined ? 0 : UNLIMITED_MVA));
    return {
      on: mw.map((_, unit) => Math.max(...(mayRun[unit] ?? [1]))),
      mw,
      upMw: mw.map((nowMw, unit) => ranges[unit][1] - nowMw),
      downMw: mw.map((nowMw, unit) => nowMw - ranges[unit][0]),
      otherMw: null,
      overloadMva: paidMva.some(Boolean) ? paidMva : null,
    };
  }
}
