// The whole model as one MIP, with every state and period written out.
import { type Case, seriesAt } from '../../src/model/case.ts';
import type { ModelOptions } from '../../src/model/options.ts';
import type { Decisions } from '../../src/model/schedule.ts';
import { addDevices } from './devices.ts';
import { Mip, type Sum } from './mip.ts';
import { addNetwork } from './network.ts';
import { addRating } from './ratings.ts';
import { addUnit } from './units.ts';

/** The optimum with its schedule and certificate, or null where the model has no solution. */
export function solveExtensive(grid: Case, options: ModelOptions) {
  const mip = new Mip();
  const periods = Array.from({ length: grid.periods }, (_, period) => period);
  const units = grid.units.map((unit) => addUnit(mip, grid, unit));
  const devices = addDevices(mip, grid, units);
  const overloads = grid.branches.map(({ overloadCost }) =>
    periods.map((period) => {
      const mva = overloadCost === undefined ? [] : mip.column();
      mip.pay((seriesAt(overloadCost, period) * grid.periodMinutes) / 60, mva);
      return mva;
    }),
  );
  const networks = [null, ...(grid.contingencies ?? [])].flatMap((outage) => {
    const state = periods.map((period) => {
      const plans = units.map((unit) => unit[period]);
      return addNetwork(mip, grid, options.network === 'lpac', outage, period, plans, devices.injections[period]);
    });
    grid.branches.forEach((branch, index) => {
      if (branch.monitored === false) return;
      const flows = state.map(({ branches }) => branches[index]?.ends ?? []);
      addRating(mip, grid, options, branch, outage !== null, flows, overloads[index]);
    });
    return state;
  });
  const cost = mip.minimise();
  if (cost === null) return null;

  const certificate = networks.map(({ point }) => point());
  const values = (sums: Sum[]) => sums.map((sum) => mip.value(sum));
  const withMw = ({ id, mw }: { id: string; mw: Sum[] }) => ({ id, mw: values(mw) });
  const decisions: Decisions = {
    units: grid.units.map(({ id, reserves = [] }, index) => ({
      id,
      on: units[index].map(({ on }) => Math.abs(Math.round(mip.value(on)))),
      mw: units[index].map(({ mw }) => mip.value(mw)),
      reserveUpMw: units[index].map(({ up }) => mip.value(up)),
      reserveDownMw: units[index].map(({ down }) => mip.value(down)),
      mvar: periods.map((period) => certificate[period].unitMvar[index]),
      spinningMw: Object.fromEntries(
        reserves.map((reserve) => [reserve, units[index].map(({ spinning }) => mip.value(spinning[reserve]))]),
      ),
    })),
    renewables: devices.renewables.map((renewable) => ({ ...withMw(renewable), curtailedMw: periods.map(() => 0) })),
    storage: devices.storage.map(({ id, chargeMw, dischargeMw, levelMwh }) => ({
      id,
      chargeMw: values(chargeMw),
      dischargeMw: values(dischargeMw),
      levelMwh: values(levelMwh),
    })),
    flexibleLoads: devices.flexibleLoads.map(withMw),
    dcLines: devices.dcLines.map(withMw),
    unserved: devices.unserved.map(withMw),
    overloads: grid.branches.map(({ id }, index) => ({ id, mva: values(overloads[index]) })),
  };
  return { cost, decisions, certificate };
}
