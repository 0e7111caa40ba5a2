// The rows of `gen.csv`: units that burn fuel, plants that follow a series, and storage.
import { type PiecewiseCost, type Renewable, type Storage, seriesAt, type Unit } from '../../../model/case.ts';
import { quote } from '../../../model/input-error.ts';
import { MENDED_COST_NOTE, mendRounding } from '../convex-cost.ts';
import { compact, mapSeries, unlessZero } from '../folder/series.ts';
import type { Entry, FolderImport } from '../folder/sheet.ts';
import { NO_COST } from '../network-import.ts';
import { nonEmpty, nonZero } from '../notes.ts';
import type { DayAheadSeries } from './day-ahead.ts';

const MWH_PER_GWH = 1000;
/** A heat rate in Btu/kWh, times this, is in MMBtu/MWh. */
const MMBTU_PER_MWH = 1e-3;
/** A share of the maximum that is 1 but for rounding. */
const FULL_OUTPUT = 0.999;
const INITIAL_HOURS = 24;

export interface GeneratorSources {
  readonly result: FolderImport;
  readonly series: DayAheadSeries;
  /** The rows of `storage.csv` for each generator's upper reservoir. */
  readonly reservoirs: ReadonlyMap<string, Entry>;
}

/** A unit burns fuel, or gives only Mvar. */
export function kindOf(entry: Entry): 'storage' | 'unit' | 'renewable' {
  if (entry.number('Pump Load MW') > 0) return 'storage';
  return entry.number('Fuel Price $/MMBTU') > 0 || entry.number('PMax MW') === 0 ? 'unit' : 'renewable';
}

function connection(entry: Entry): Pick<Unit, 'id' | 'bus' | 'minMvar' | 'maxMvar'> {
  const [minMvar, maxMvar] = [nonZero(entry.number('QMin MVAR')), nonZero(entry.number('QMax MVAR'))];
  return { id: entry.id, bus: entry.text('Bus ID'), minMvar, maxMvar };
}

/** The first point has an average heat rate, and each later one the incremental rate that leads up to it. */
function runningCost(entry: Entry, { assumptions }: FolderImport): PiecewiseCost {
  const [fuelPrice, maxMw] = [entry.number('Fuel Price $/MMBTU'), entry.number('PMax MW')];
  const perMwh = (heatRate: string): number =>
    entry.number(heatRate) * MMBTU_PER_MWH * fuelPrice + (entry.optional('VOM') ?? 0);
  const mw = [entry.number('Output_pct_0') * maxMw];
  const perHour = [mw[0] * perMwh('HR_avg_0')];
  for (let point = 1; entry.optional(`Output_pct_${point}`); point++) {
    mw.push(entry.number(`Output_pct_${point}`) * maxMw);
    perHour.push(perHour[point - 1] + (mw[point] - mw[point - 1]) * perMwh(`HR_incr_${point}`));
  }
  if (mw[mw.length - 1] < FULL_OUTPUT * maxMw)
    entry.fail(`Output_pct_${mw.length}`, 'the heat rate curve ends below PMax');
  const { cost, mended } = mendRounding({ mw, perHour });
  if (mended) assumptions.add(MENDED_COST_NOTE, quote(entry.id));
  return cost;
}

/** A tier that a colder one has replaced by the end of the minimum down time never applies. */
function startupCosts(entry: Entry, minDownHours: number): Unit['startupCosts'] {
  const tiers = ['Hot', 'Warm', 'Cold'].map((state) => ({
    afterHours: entry.number(`Start Time ${state} Hr`),
    cost:
      entry.number(`Start Heat ${state} MBTU`) * entry.number('Fuel Price $/MMBTU') +
      (entry.optional('Non Fuel Start Cost $') ?? 0),
  }));
  const reached = tiers.filter(({ afterHours }, tier) =>
    tiers.slice(tier + 1).every((colder) => colder.afterHours > Math.max(afterHours, minDownHours)),
  );
  reached[0].afterHours = 0;
  return reached.some(({ cost }) => cost > 0) ? reached : undefined;
}

export function readUnit(entry: Entry, reserves: string[], { result, series }: GeneratorSources): Unit {
  const [minMw, maxMw] = [entry.number('PMin MW'), entry.number('PMax MW')];
  const [minUpHours, minDownHours] = [entry.number('Min Up Time Hr'), entry.number('Min Down Time Hr')];
  const rampMwPerHour = 60 * entry.number('Ramp Rate MW/Min');
  const ramp = rampMwPerHour > 0 ? rampMwPerHour : undefined;
  const isCondenser = maxMw === 0;
  result.assumptions.add('Units start the horizon on, and may stop at once (--units)');
  result.assumptions.add("A unit's warm and cold start times are the hours off from which those starts apply");
  return result.from<Unit>(entry, {
    ...connection(entry),
    minMw,
    maxMw,
    availableMw: series.take('Generator', entry.id, 'PMax MW'),
    cost: isCondenser ? NO_COST : runningCost(entry, result),
    startupCosts: startupCosts(entry, minDownHours),
    shutdownCost: nonZero(entry.optional('Non Fuel Shutdown Cost $')),
    minUpHours,
    minDownHours,
    rampUpMwPerHour: ramp,
    rampDownMwPerHour: ramp,
    initialHours: Math.max(INITIAL_HOURS, minUpHours),
    initialMw: Math.min(maxMw, Math.max(minMw, entry.optional('MW Inj') ?? 0)),
    mustRun: isCondenser || undefined,
    reserves: isCondenser ? undefined : nonEmpty(reserves),
    voltageSetpointPu: nonZero(entry.optional('V Setpoint p.u.')),
  });
}

export function readRenewable(entry: Entry, { result, series, reservoirs }: GeneratorSources): Renewable {
  const capacityMw = entry.number('PMax MW');
  const reservoir = reservoirs.get(entry.id)?.text('Storage');
  const inflowMw = series.take('Generator', reservoir ?? entry.id, 'Natural_Inflow', entry.id);
  const availableMw = series.take('Generator', entry.id, 'PMax MW') ?? capacityMw;
  const maxMw = inflowMw?.map((mw, period) => Math.min(mw, seriesAt(availableMw, period))) ?? availableMw;
  const minMw = series.take('Generator', entry.id, 'PMin MW');
  if (typeof maxMw === 'number')
    result.warnings.add('Plants with no fuel price and no series may give their PMax all day', quote(entry.id));
  if (inflowMw)
    result.warnings.add(
      'Plants with an inflow use it as it comes. Their storage, minimum output and starts are not modelled',
      quote(entry.id),
    );
  else if (reservoir !== undefined)
    result.assumptions.add('Plants with a reservoir follow their series, and store nothing', quote(entry.id));
  return result.from<Renewable>(entry, {
    ...connection(entry),
    minMw: unlessZero(
      compact(minMw ?? (inflowMw ? 0 : mapSeries(maxMw, (mw) => Math.min(mw, entry.number('PMin MW'))))),
    ),
    maxMw: compact(maxMw),
    cost: nonZero(entry.optional('VOM')),
  });
}

export function readStorage(entry: Entry, { result, reservoirs }: GeneratorSources): Storage {
  const reservoir = entry.among('GEN UID', reservoirs, 'generator in storage.csv:');
  const efficiency = Math.sqrt(entry.number('Storage Roundtrip Efficiency', { above: 0, max: 100 }) / 100);
  result.assumptions.add(
    'Storage loses as much in charging as in discharging, and may end the horizon empty',
    quote(entry.id),
  );
  return result.from<Storage>(entry, {
    ...connection(entry),
    maxMwh: reservoir.number('Max Volume GWh') * MWH_PER_GWH,
    initialMwh: reservoir.number('Initial Volume GWh') * MWH_PER_GWH,
    maxChargeMw: entry.number('Pump Load MW'),
    maxDischargeMw: entry.number('PMax MW'),
    chargeEfficiency: efficiency,
    dischargeEfficiency: efficiency,
    dischargeCost: nonZero(entry.optional('VOM')),
  });
}
