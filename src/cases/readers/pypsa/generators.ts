// A generator becomes a unit, or a renewable plant where it has no commitment and follows a series.
import { type Renewable, seriesAt, type Unit } from '../../../model/case.ts';
import { quote } from '../../../model/input-error.ts';
import { compact, highest, scaled, unlessZero } from '../folder/series.ts';
import type { Entry } from '../folder/sheet.ts';
import { nonZero } from '../notes.ts';
import { Components, type PypsaFolder } from './components.ts';

const NONE = Number.NaN;
/** About a power factor of 0.9 at full output. */
const MVAR_PER_MW = 0.5;

/** PyPSA has no reactive limits, and the AC equations need some. */
export function reactiveRange(capacityMw: number, { result }: PypsaFolder): Pick<Unit, 'minMvar' | 'maxMvar'> {
  result.assumptions.add(`Generators and storage units may give or take ${MVAR_PER_MW} Mvar for each MW of capacity`);
  return { minMvar: 0 - MVAR_PER_MW * capacityMw, maxMvar: MVAR_PER_MW * capacityMw };
}

type Commitment = Pick<
  Unit,
  'minUpHours' | 'minDownHours' | 'initialHours' | 'mustRun' | 'commitment' | 'startupCosts' | 'shutdownCost'
>;

function commitmentOf(entry: Entry, { span }: PypsaFolder): Commitment {
  const hours = span.periodMinutes / 60;
  const [up = 0, down = 0, upBefore = 1, downBefore = 0] = [
    'min_up_time',
    'min_down_time',
    'up_time_before',
    'down_time_before',
  ].map((attribute) => entry.optional(attribute, { min: 0 }));
  const [startupCost, shutdownCost] = ['start_up_cost', 'shut_down_cost'].map((attribute) =>
    nonZero(entry.optional(attribute)),
  );
  if (!entry.flag('committable')) return { minUpHours: hours, minDownHours: hours, initialHours: hours, mustRun: true };
  // A unit with both times before is on, and must also sit out the rest of its down time.
  const periodsOff = upBefore > 0 && downBefore > 0 ? down - downBefore : 0;
  return {
    startupCosts: startupCost === undefined ? undefined : [{ afterHours: 0, cost: startupCost }],
    shutdownCost,
    minUpHours: Math.max(1, up) * hours,
    minDownHours: Math.max(1, down) * hours,
    initialHours: (upBefore || -(downBefore || down || 1)) * hours,
    commitment:
      periodsOff > 0
        ? Array.from({ length: span.periods }, (_, period) => (period < periodsOff ? false : null))
        : undefined,
  };
}

class GeneratorReader {
  readonly units: Unit[] = [];
  readonly renewables: Renewable[] = [];
  readonly #folder: PypsaFolder;
  readonly #generators: Components;
  /** The units that are on before the start, at an output that the folder does not give. */
  readonly #unplaced = new Set<Unit>();

  constructor(folder: PypsaFolder) {
    this.#folder = folder;
    this.#generators = new Components(folder, 'generators');
    this.#generators.read((entry) => this.#add(entry));
    this.#placeByMerit();
  }

  #add(entry: Entry): void {
    const generators = this.#generators;
    generators.requireDefaults(entry, { sign: 1, e_sum_min: NONE, e_sum_max: NONE });
    const commitment = commitmentOf(entry, this.#folder);
    const [rampUp, rampDown, quadratic] = ['ramp_limit_up', 'ramp_limit_down', 'marginal_cost_quadratic'].map(
      (attribute) => generators.constant(entry, attribute, NONE),
    );
    const needsUnit = !commitment.mustRun || rampUp < 1 || rampDown < 1 || Boolean(quadratic);
    const followsSeries =
      ['p_min_pu', 'p_max_pu', 'p_set', 'marginal_cost'].some((attribute) => generators.hasSeries(entry, attribute)) ||
      entry.optional('p_set') !== undefined;
    if (followsSeries && !needsUnit) this.#addRenewable(entry);
    else this.#addUnit(entry, commitment, { rampUp, rampDown, quadratic: quadratic || 0 });
  }

  #addRenewable(entry: Entry): void {
    const generators = this.#generators;
    const { result, span } = this.#folder;
    const capacityMw = generators.capacity(entry, 'p_nom');
    const setMw = generators.series(entry, 'p_set', NONE);
    const limitMw = (attribute: string, fallback: number): Renewable['maxMw'] => {
      const limit = scaled(generators.series(entry, attribute, fallback), capacityMw);
      if (Number.isNaN(setMw)) return limit;
      const at = (period: number): number => seriesAt(Number.isNaN(seriesAt(setMw, period)) ? limit : setMw, period);
      return compact(Array.from({ length: span.periods }, (_, period) => at(period)));
    };
    result.assumptions.add(
      'Generators that follow a series and have no commitment are renewable plants, which outages do not redispatch',
    );
    const plant: Renewable = {
      id: entry.id,
      bus: generators.busOf(entry).id,
      minMw: unlessZero(limitMw('p_min_pu', 0)),
      maxMw: limitMw('p_max_pu', 1),
      ...reactiveRange(capacityMw, this.#folder),
      cost: unlessZero(generators.series(entry, 'marginal_cost', 0)),
    };
    this.renewables.push(result.from(entry, plant));
  }

  #addUnit(entry: Entry, commitment: Commitment, { rampUp, rampDown, quadratic }: Record<string, number>): void {
    const generators = this.#generators;
    const { result, span } = this.#folder;
    generators.requireDefaults(entry, { p_set: NONE });
    const bus = generators.busOf(entry);
    const capacityMw = generators.capacity(entry, 'p_nom');
    const minPu = generators.constant(entry, 'p_min_pu', 0);
    const availableMw = scaled(generators.series(entry, 'p_max_pu', 1), capacityMw);
    const isCommitted = !commitment.mustRun;
    const standByCost = generators.constant(entry, 'stand_by_cost', 0);
    const [startPu, stopPu] = ['ramp_limit_start_up', 'ramp_limit_shut_down'].map(
      (attribute) => entry.optional(attribute) ?? 1,
    );
    const limitMw = (perUnit: number): number | undefined =>
      isCommitted && perUnit < 1 ? perUnit * capacityMw : undefined;
    const perHour = (perUnit: number): number | undefined =>
      Number.isNaN(perUnit) ? undefined : (perUnit * capacityMw * 60) / span.periodMinutes;
    if (isCommitted && (startPu - rampUp > minPu || stopPu - rampDown > minPu))
      result.warnings.add(
        'PyPSA holds these units above their minimum as they start or stop, by the difference of their ramp limits. Here they are free',
        quote(entry.id),
      );
    const initialMw = commitment.initialHours < 0 ? 0 : entry.optional('p_init');
    const unit = result.from<Unit>(entry, {
      id: entry.id,
      bus: bus.id,
      minMw: minPu * capacityMw + 0,
      maxMw: highest(availableMw),
      availableMw: typeof availableMw === 'number' ? undefined : availableMw,
      ...reactiveRange(capacityMw, this.#folder),
      cost: { quadratic, linear: generators.constant(entry, 'marginal_cost', 0), fixed: isCommitted ? standByCost : 0 },
      ...commitment,
      rampUpMwPerHour: perHour(rampUp),
      rampDownMwPerHour: perHour(rampDown),
      startupLimitMw: limitMw(startPu),
      shutdownLimitMw: limitMw(stopPu),
      initialMw: initialMw ?? 0,
      voltageSetpointPu: /^(PV|Slack)$/.test(entry.text('control')) ? (bus.voltagePu ?? 1) : undefined,
    });
    if (initialMw === undefined) this.#unplaced.add(unit);
    if (isCommitted && span.skipped > 0)
      result.assumptions.add('Units start the horizon in the state that they have before the first snapshot');
    this.units.push(unit);
  }

  /** A case's ramps bind from the output before the start, so the cheapest units are taken to meet the first load. */
  #placeByMerit(): void {
    const { buses, result } = this.#folder;
    let lackingMw = 0;
    for (const { loadMw } of buses.values()) lackingMw += seriesAt(loadMw, 0);
    for (const { maxMw } of this.renewables) lackingMw -= seriesAt(maxMw, 0);
    for (const unit of this.units) lackingMw -= this.#unplaced.has(unit) ? unit.minMw : unit.initialMw;
    const price = ({ cost }: Unit): number => ('linear' in cost ? cost.linear : 0);
    for (const unit of [...this.#unplaced].sort((a, b) => price(a) - price(b))) {
      const extraMw = Math.max(0, Math.min(lackingMw, seriesAt(unit.availableMw, 0, unit.maxMw) - unit.minMw));
      unit.initialMw = unit.minMw + extraMw;
      lackingMw -= extraMw;
      if ((unit.rampUpMwPerHour ?? unit.rampDownMwPerHour ?? unit.shutdownLimitMw) !== undefined)
        result.warnings.add(
          'Ramps bind in the first period too, where PyPSA lifts them. With no p_init, these units start from their place in the merit order',
          quote(unit.id),
        );
    }
  }
}

export function readGenerators(folder: PypsaFolder): { units: Unit[]; renewables: Renewable[] } {
  return new GeneratorReader(folder);
}
