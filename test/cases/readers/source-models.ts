// The benchmarks' own formulations on HiGHS, straight from their JSON. Nothing here passes through a case.
import { constant, Mip, minus, plus, type Sum, times } from '../../oracle/mip.ts';

const UNLIMITED = 1e5;
const at = (series, t) => (Array.isArray(series) ? series[t] : series);
const range = (length) => Array.from({ length }, (_, index) => index);

/** The model that both sources share, on the output above the minimum. All times are in steps. */
function thermal(mip: Mip, steps, unit) {
  const { mw, cost, tiers, initialSteps } = unit;
  const [min, max] = [mw[0], mw.at(-1)];
  const wasOn = initialSteps > 0 ? 1 : 0;
  const [on, start, stop] = range(3).map(() => range(steps).map(() => mip.binary()));
  const spin = range(steps).map(() => (unit.spins ? mip.column() : []));
  const above = range(steps).map(() =>
    mw.slice(1).flatMap((point, k) => {
      const segment = mip.column(0, point - mw[k]);
      mip.pay((cost[k + 1] - cost[k]) / (point - mw[k]), segment);
      return segment;
    }),
  );
  const recent = (events, t, count) => plus(...events.slice(Math.max(0, t - count + 1), t + 1));
  if (wasOn && unit.initialMw > unit.shutdownMw) mip.equal(stop[0], []);

  for (const t of range(steps)) {
    const before = t > 0 ? above[t - 1] : constant(wasOn * (unit.initialMw - min));
    const room = times(max - min, on[t]);
    mip.pay(cost[0], on[t]);
    mip.equal(minus(on[t], t > 0 ? on[t - 1] : constant(wasOn)), minus(start[t], stop[t]));
    mip.atMost(recent(start, t, unit.minUp), on[t]);
    mip.atMost(recent(stop, t, unit.minDown), minus(constant(1), on[t]));
    if (t + Math.abs(initialSteps) < (wasOn ? unit.minUp : unit.minDown)) mip.equal(on[t], constant(wasOn));
    if (unit.mustRun) mip.equal(on[t], constant(1));
    mip.atMost(plus(above[t], spin[t]), minus(room, times(Math.max(0, max - unit.startupMw), start[t])));
    mip.atMost(
      plus(above[t], unit.spinLimitsShutdown ? spin[t] : []),
      minus(room, times(Math.max(0, max - unit.shutdownMw), stop[t + 1] ?? [])),
    );
    mip.atMost(minus(plus(above[t], spin[t]), before), constant(unit.rampUpMw));
    mip.atMost(minus(before, above[t]), constant(unit.rampDownMw));

    const choices = tiers.map((tier, k) => {
      const choice = mip.column(0, 1);
      mip.pay(tier.cost, choice);
      const fits = (stepsOff) => stepsOff >= tier.lag && stepsOff < tiers[k + 1].lag;
      if (k === tiers.length - 1) return choice;
      const stops = range(t).flatMap((earlier) => (fits(t - earlier) ? stop[earlier] : []));
      mip.atMost(choice, plus(stops, constant(Number(!wasOn && fits(t - initialSteps)))));
      return choice;
    });
    mip.equal(plus(...choices), start[t]);
  }
  return { mw: range(steps).map((t) => plus(times(min, on[t]), above[t])), spin };
}

export function pglibUcOptimum(data): number | null {
  const mip = new Mip();
  const units = Object.values(data.thermal_generators).map((unit) =>
    thermal(mip, data.time_periods, {
      mw: unit.piecewise_production.map((point) => point.mw),
      cost: unit.piecewise_production.map((point) => point.cost),
      tiers: unit.startup,
      initialSteps: unit.unit_on_t0 ? unit.time_up_t0 : -unit.time_down_t0,
      initialMw: unit.power_output_t0,
      minUp: unit.time_up_minimum,
      minDown: unit.time_down_minimum,
      rampUpMw: unit.ramp_up_limit,
      rampDownMw: unit.ramp_down_limit,
      startupMw: unit.ramp_startup_limit,
      shutdownMw: unit.ramp_shutdown_limit,
      mustRun: unit.must_run,
      spins: true,
      spinLimitsShutdown: true,
    }),
  );
  for (const t of range(data.time_periods)) {
    const renewables = Object.values(data.renewable_generators).map((plant) =>
      mip.column(plant.power_output_minimum[t], plant.power_output_maximum[t]),
    );
    mip.equal(plus(...units.map(({ mw }) => mw[t]), ...renewables), constant(data.demand[t]));
    mip.atMost(constant(data.reserves[t]), plus(...units.map(({ spin }) => spin[t])));
  }
  return mip.minimise();
}

function priced(mip: Mip, price, lower, upper): Sum {
  const column = mip.column(lower, upper);
  mip.pay(price, column);
  return column;
}

function storage(mip: Mip, steps, stepHours, store): Sum[] {
  let level = constant(store['Initial level (MWh)'] ?? 0);
  const injections = range(steps).map((t) => {
    const value = (key, fallback = 0) => at(store[key], t) ?? fallback;
    const [[charge, charging], [discharge, discharging]] = ['Charge', 'Discharge'].map((way) => {
      const [rate, active] = [priced(mip, value(`${way} cost ($/MW)`), 0, Infinity), mip.binary()];
      mip.atMost(times(value(`Minimum ${way.toLowerCase()} rate (MW)`), active), rate);
      mip.atMost(rate, times(value(`Maximum ${way.toLowerCase()} rate (MW)`), active));
      return [rate, active];
    });
    if (!value('Allow simultaneous charging and discharging', 1)) mip.atMost(plus(charging, discharging), constant(1));
    const gain = minus(
      times(value('Charge efficiency', 1), charge),
      times(1 / value('Discharge efficiency', 1), discharge),
    );
    const next = mip.column(value('Minimum level (MWh)'), value('Maximum level (MWh)'));
    mip.equal(next, plus(times(1 - value('Loss factor'), level), times(stepHours, gain)));
    level = next;
    return minus(discharge, charge);
  });
  mip.between(
    store['Last period minimum level (MWh)'] ?? 0,
    level,
    store['Last period maximum level (MWh)'] ?? Infinity,
  );
  return injections;
}

/** One period: the same injections in every state, and one overflow for each line. */
function network(mip: Mip, data, t, injections: Map<string, Sum>) {
  const lines = Object.entries(data['Transmission lines']);
  const overflows = lines.map(([, line]) => priced(mip, at(line['Flow limit penalty ($/MW)'], t) ?? 5000, 0, Infinity));
  for (const out of [null, ...Object.values(data.Contingencies ?? {}).map((outage) => outage['Affected lines'])]) {
    const angles = new Map([...injections.keys()].map((bus, k) => [bus, k === 0 ? [] : mip.column(-Infinity)]));
    const balances = new Map(injections);
    lines.forEach(([name, line], k) => {
      if (out?.includes(name)) return;
      const [from, to] = [line['Source bus'], line['Target bus']];
      const flow = times(line['Susceptance (S)'], minus(angles.get(from), angles.get(to)));
      balances.set(from, minus(balances.get(from), flow)).set(to, plus(balances.get(to), flow));
      const limit = at(line[out ? 'Emergency flow limit (MW)' : 'Normal flow limit (MW)'], t);
      if (limit === undefined) return;
      for (const sign of [1, -1]) mip.atMost(times(sign, flow), plus(constant(limit), overflows[k]));
    });
    for (const balance of balances.values()) mip.equal(balance, []);
  }
}

/** For instances with at most one reserve. */
export function unitCommitmentJlOptimum(data): number | null {
  const mip = new Mip();
  const perHour = 60 / (data.Parameters['Time step (min)'] ?? 60);
  const steps = data.Parameters['Time horizon (h)'] * perHour;
  const section = (name) => Object.values(data[name] ?? {});
  const injections = range(steps).map(() => new Map(Object.keys(data.Buses).map((bus) => [bus, []])));
  const inject = (bus, power: (t) => Sum) => {
    for (const t of range(steps)) injections[t].get(bus).push(...power(t));
  };
  const spins: Sum[][] = [];

  for (const [name, { 'Load (MW)': load }] of Object.entries(data.Buses)) {
    const penalty = data.Parameters['Power balance penalty ($/MW)'] ?? 1000;
    inject(name, (t) => minus(priced(mip, penalty, 0, at(load, t)), constant(at(load, t))));
  }
  for (const unit of section('Generators')) {
    if (unit.Type === 'Profiled') {
      const [price, least, most] = [unit['Cost ($/MW)'], unit['Minimum power (MW)'] ?? 0, unit['Maximum power (MW)']];
      inject(unit.Bus, (t) => priced(mip, at(price, t), at(least, t), at(most, t)));
      continue;
    }
    const { mw, spin } = thermal(mip, steps, {
      mw: unit['Production cost curve (MW)'],
      cost: unit['Production cost curve ($)'],
      tiers: (unit['Startup costs ($)'] ?? [0]).map((cost, k) => ({
        cost,
        lag: (unit['Startup delays (h)']?.[k] ?? 1) * perHour,
      })),
      initialSteps: unit['Initial status (h)'] * perHour,
      initialMw: unit['Initial power (MW)'],
      minUp: (unit['Minimum uptime (h)'] ?? 1) * perHour,
      minDown: (unit['Minimum downtime (h)'] ?? 1) * perHour,
      rampUpMw: unit['Ramp up limit (MW)'] ?? UNLIMITED,
      rampDownMw: unit['Ramp down limit (MW)'] ?? UNLIMITED,
      startupMw: unit['Startup limit (MW)'] ?? UNLIMITED,
      shutdownMw: unit['Shutdown limit (MW)'] ?? UNLIMITED,
      mustRun: unit['Must run?'],
      spins: unit['Reserve eligibility']?.length > 0,
    });
    inject(unit.Bus, (t) => mw[t]);
    spins.push(spin);
  }
  for (const load of section('Price-sensitive loads')) {
    inject(load.Bus, (t) => priced(mip, at(load['Revenue ($/MW)'], t), -at(load['Demand (MW)'], t), 0));
  }
  for (const store of section('Storage units')) {
    const power = storage(mip, steps, 1 / perHour, store);
    inject(store.Bus, (t) => power[t]);
  }
  for (const t of range(steps)) {
    for (const reserve of section('Reserves')) {
      const penalty = reserve['Shortfall penalty ($/MW)'] ?? -1;
      const shortfall = penalty < 0 ? [] : priced(mip, penalty, 0, Infinity);
      mip.atMost(constant(at(reserve['Amount (MW)'], t)), plus(shortfall, ...spins.map((spin) => spin[t])));
    }
    network(mip, data, t, injections[t]);
  }
  return mip.minimise();
}
