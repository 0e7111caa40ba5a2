import { type Case, type Series, type Storage, seriesAt } from '../../src/model/case.ts';
import { constant, type Mip, minus, plus, type Sum, times } from './mip.ts';
import { serves } from './outage.ts';
import type { UnitPeriod } from './units.ts';

function absolute(mip: Mip, value: Sum, largest: number): Sum {
  const [size, positive] = [mip.column(), mip.binary()];
  mip.atMost(value, size);
  mip.atMost(times(-1, value), size);
  mip.atMost(minus(size, value), times(2 * largest, minus(constant(1), positive)));
  mip.atMost(plus(size, value), times(2 * largest, positive));
  return size;
}

/** Power at a bus, and the list and id of the device that a contingency may take it with. */
export interface Injection {
  bus: string;
  mw: Sum;
  owner: [key: string, id: string] | null;
}

/** Adds everything but the units and the network. `injections` is by period. */
export function addDevices(mip: Mip, grid: Case, units: UnitPeriod[][]) {
  const hours = grid.periodMinutes / 60;
  const periods = Array.from({ length: grid.periods }, (_, period) => period);
  const injections = periods.map((): Injection[] => []);
  const device = (
    owner: Injection['owner'],
    bus: string,
    sign: number,
    lowest?: Series,
    highest?: Series,
    price?: Series,
    priceSign = 1,
  ) =>
    periods.map((period) => {
      const mw = mip.column(seriesAt(lowest, period), seriesAt(highest, period));
      mip.pay(priceSign * hours * seriesAt(price, period), mw);
      injections[period].push({ owner, bus, mw: times(sign, mw) });
      return mw;
    });

  function addStorage(store: Storage) {
    const chargeMw = device(['storage', store.id], store.bus, -1, 0, store.maxChargeMw, store.chargeCost);
    const dischargeMw = device(['storage', store.id], store.bus, 1, 0, store.maxDischargeMw, store.dischargeCost);
    const levelMwh = periods.map((period) =>
      mip.column(seriesAt(store.minMwh, period), seriesAt(store.maxMwh, period)),
    );
    for (const period of periods) {
      const active = (mw: Sum, lowest: Series | undefined, highest: Series) => {
        const flag = mip.binary();
        mip.atMost(mw, times(seriesAt(highest, period), flag));
        mip.atMost(times(seriesAt(lowest, period), flag), mw);
        return flag;
      };
      const charging = active(chargeMw[period], store.minChargeMw, store.maxChargeMw);
      const discharging = active(dischargeMw[period], store.minDischargeMw, store.maxDischargeMw);
      if (!store.simultaneous) mip.atMost(plus(charging, discharging), constant(1));
      const kept = times(
        1 - seriesAt(store.lossFraction, period),
        levelMwh[period - 1] ?? constant(store.initialMwh ?? 0),
      );
      const gained = times(hours * seriesAt(store.chargeEfficiency, period, 1), chargeMw[period]);
      const spent = times(hours / seriesAt(store.dischargeEfficiency, period, 1), dischargeMw[period]);
      mip.equal(levelMwh[period], minus(plus(kept, gained), spent));
    }
    mip.between(store.finalMinMwh ?? -Infinity, levelMwh[grid.periods - 1], store.finalMaxMwh ?? Infinity);
    return { id: store.id, chargeMw, dischargeMw, levelMwh };
  }

  for (const { id, mw, shortfallCost } of grid.reserves ?? [])
    for (const period of periods) {
      const shortMw = mip.column(0, shortfallCost === undefined ? 0 : Infinity);
      mip.pay(hours * (shortfallCost ?? 0), shortMw);
      mip.atMost(
        constant(seriesAt(mw, period)),
        plus(shortMw, ...units.map((unit) => unit[period].spinning[id] ?? [])),
      );
    }

  return {
    injections,
    renewables: (grid.renewables ?? []).map(({ id, bus, minMw, maxMw, cost }) => ({
      id,
      mw: device(['renewables', id], bus, 1, minMw, maxMw, cost),
    })),
    storage: (grid.storage ?? []).map(addStorage),
    flexibleLoads: (grid.flexibleLoads ?? []).map(({ id, bus, maxMw, value }) => ({
      id,
      mw: device(null, bus, -1, 0, maxMw, value, -1),
    })),
    dcLines: (grid.dcLines ?? []).map((line) => {
      const { id, from, to, minMw, maxMw, lossMw = 0, lossFraction = 0 } = line;
      const whileServing = (mw: number) => periods.map((period) => (serves(line, period) ? mw : 0));
      const mw = device(['dcLines', id], from, -1, whileServing(minMw), whileServing(maxMw));
      for (const period of periods) {
        const size = lossFraction > 0 ? absolute(mip, mw[period], Math.max(maxMw, -minMw)) : [];
        const arriving = minus(mw[period], times(lossFraction, size), constant(lossMw));
        injections[period].push({ owner: ['dcLines', id], bus: to, mw: arriving });
      }
      return { id, mw };
    }),
    unserved: grid.buses
      .filter(({ loadMw }) => grid.unservedLoadCost !== undefined && loadMw !== undefined)
      .map(({ id, loadMw }) => ({ id, mw: device(null, id, 1, 0, loadMw, grid.unservedLoadCost) })),
  };
}
