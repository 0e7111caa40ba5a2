// Checks one operating point against the schedule, the network's equations and the voltage and angle limits.

import type { Case } from '../../model/case.ts';
import type { OperatingPoint } from '../../model/certificate.ts';
import type { MatchedDecisions } from '../../model/match-decisions.ts';
import { TRAITS } from '../../model/network/traits.ts';
import type { ModelOptions, Network } from '../../model/options.ts';
import type { ViolationKind } from '../../model/schedule.ts';
import { emergencyLimitsPu } from '../../model/voltage-limits.ts';
import { type Findings, figure, TOLERANCE } from './findings.ts';
import { Flows, indexById } from './flows.ts';
import type { PeriodTerms } from './period-terms.ts';
import { addLostSupply, periodTerms } from './period-terms.ts';
import { changesOnlyLosses, deviceMvar, scaleLoads } from './recourse.ts';
import { mark, type State } from './states.ts';

const { power: POWER_TOLERANCE, voltagePu: VOLTAGE_TOLERANCE } = TOLERANCE;

export class PointCheck {
  /** Of the point last checked. */
  readonly flows: Flows;
  private readonly network: Network;
  /** By bus: its floor and its ceiling. */
  private readonly normalPu: number[][];
  private readonly emergencyPu: number[][];
  private readonly periods: PeriodTerms[];
  private readonly unitBus: Int32Array;
  private readonly shuntMw: Float64Array;
  private readonly failedUnits: Uint8Array;
  private readonly failedBranches: Uint8Array;
  private readonly deadBuses: Uint8Array;

  constructor(
    private readonly findings: Findings,
    private readonly grid: Case,
    decisions: MatchedDecisions,
    { network, emergencyVoltagePu }: Pick<ModelOptions, 'network' | 'emergencyVoltagePu'>,
    private readonly base: State,
    private readonly freeBaseMvar: boolean,
  ) {
    const buses = indexById(grid.buses);
    this.network = network;
    this.normalPu = grid.buses.map((bus) => [bus.minVoltagePu, bus.maxVoltagePu]);
    this.emergencyPu = grid.buses.map((bus) => emergencyLimitsPu(bus, emergencyVoltagePu));
    this.flows = new Flows(grid, network);
    this.periods = Array.from({ length: grid.periods }, (_, period) => periodTerms(grid, decisions, buses, period));
    this.unitBus = Int32Array.from(grid.units, ({ bus }) => buses.get(bus) ?? -1);
    this.shuntMw = Float64Array.from(grid.buses, ({ shuntMw = 0 }) => shuntMw);
    this.failedUnits = new Uint8Array(grid.units.length);
    this.failedBranches = new Uint8Array(grid.branches.length);
    this.deadBuses = new Uint8Array(grid.buses.length);
  }

  check(state: State, point: OperatingPoint): void {
    const terms = this.periods[point.period];
    const { flows } = this;
    const outage = state.outageAt(point.period);
    mark(this.failedUnits, outage.units);
    mark(this.deadBuses, outage.deadBuses);
    flows.compute(point, mark(this.failedBranches, outage.branches));
    addLostSupply(terms, outage, flows.outMw);
    if (state.redispatch) this.inject(point, 'MW', terms.lowestMw, terms.highestMw);
    else this.inject(point, 'MW', terms.baseMw, terms.baseMw);
    if (!TRAITS[this.network].reactive) {
      this.checkDcBalance(state, point, terms);
    } else {
      if (state.index === 0 && !this.freeBaseMvar) this.inject(point, 'Mvar', terms.baseMvar, terms.baseMvar);
      else this.inject(point, 'Mvar', terms.lowestMvar, terms.highestMvar);
      this.checkBuses(state, point, terms);
    }
    if (TRAITS[this.network].relaxedCosine) this.checkCosines(point);
    if (state.index === 0) this.checkAngles(point);
  }

  private fail(kind: ViolationKind, point: OperatingPoint, id: string, excess: number, describe: () => string): void {
    this.findings.add(
      kind,
      { contingency: point.contingency, period: point.period, id, stage: point.stage },
      excess,
      describe,
    );
  }

  /** Checks each unit's range, and takes its output from what leaves its bus. */
  private inject(point: OperatingPoint, unit: 'MW' | 'Mvar', lowest: Float64Array, highest: Float64Array): void {
    const { unitBus, failedUnits } = this;
    const outputs = unit === 'MW' ? point.unitMw : point.unitMvar;
    const leaving = unit === 'MW' ? this.flows.outMw : this.flows.outMvar;
    for (let index = 0; index < unitBus.length; index++) {
      const output = outputs[index];
      const low = failedUnits[index] ? 0 : lowest[index];
      const high = failedUnits[index] ? 0 : highest[index];
      leaving[unitBus[index]] -= output;
      if (!(output >= low - POWER_TOLERANCE && output <= high + POWER_TOLERANCE))
        this.failUnit(point, index, unit, output, low, high);
    }
  }

  private failUnit(
    point: OperatingPoint,
    index: number,
    unit: string,
    output: number,
    low: number,
    high: number,
  ): void {
    const { id } = this.grid.units[index];
    const failed = this.failedUnits[index];
    this.fail('recourse', point, id, Math.max(low - output, output - high), () => {
      const range = low === high ? figure(low) : `${figure(low)} to ${figure(high)}`;
      const allowed = failed ? 'though it has failed or is cut off' : `where the schedule allows ${range} ${unit}`;
      return `unit "${id}" gives ${figure(output)} ${unit}, ${allowed}`;
    });
  }

  private failBalance(point: OperatingPoint, bus: number, short: number, unit: string): void {
    const { id } = this.grid.buses[bus];
    const describe = (): string =>
      `bus "${id}" has ${figure(Math.abs(short))} ${unit} too ${short < 0 ? 'much' : 'little'}`;
    this.fail('balance', point, id, Math.abs(short), describe);
  }

  private checkDcBalance(state: State, point: OperatingPoint, terms: PeriodTerms): void {
    const { shuntMw } = this;
    const { demandMw } = terms;
    const { outMw: shortMw } = this.flows;
    for (let bus = 0; bus < shortMw.length; bus++) shortMw[bus] += demandMw[bus] + shuntMw[bus];
    if (state.stage === 'immediate') scaleLoads(terms, state.outageAt(point.period), shortMw, null);
    for (let bus = 0; bus < shortMw.length; bus++) {
      if (!(Math.abs(shortMw[bus]) <= POWER_TOLERANCE || this.deadBuses[bus]))
        this.failBalance(point, bus, shortMw[bus], 'MW');
    }
  }

  private checkBuses(state: State, point: OperatingPoint, terms: PeriodTerms): void {
    const { grid } = this;
    const { period, voltagePu } = point;
    const outage = state.outageAt(period);
    const exact = TRAITS[this.network].exact;
    const squareAt = (bus: number): number => (exact ? voltagePu[bus] * voltagePu[bus] : 2 * voltagePu[bus] - 1);
    const { outMw: shortMw, outMvar: shortMvar } = this.flows;
    for (let bus = 0; bus < shortMw.length; bus++) {
      shortMw[bus] += terms.demandMw[bus] + this.shuntMw[bus] * squareAt(bus);
      shortMvar[bus] += terms.demandMvar[bus] - (grid.buses[bus].shuntMvar ?? 0) * squareAt(bus);
    }
    const held = exact && state.index > 0 && !state.redispatch;
    if (
      state.stage === 'immediate' ||
      (held && changesOnlyLosses(terms, this.unitBus, this.base.outageAt(period), outage))
    )
      scaleLoads(terms, outage, shortMw, shortMvar);
    const [leastMvar, mostMvar] = deviceMvar(grid, terms, outage);
    const limitsPu = state.index === 0 ? this.normalPu : this.emergencyPu;
    for (let bus = 0; bus < shortMw.length; bus++) {
      if (this.deadBuses[bus]) continue;
      const { minShuntMvar = 0, maxShuntMvar = 0 } = grid.buses[bus];
      const lackingMvar = Math.max(0, shortMvar[bus] - mostMvar[bus] - maxShuntMvar * squareAt(bus));
      const offMvar = lackingMvar + Math.min(0, shortMvar[bus] - leastMvar[bus] - minShuntMvar * squareAt(bus));
      if (!(Math.abs(shortMw[bus]) <= POWER_TOLERANCE)) this.failBalance(point, bus, shortMw[bus], 'MW');
      if (!(Math.abs(offMvar) <= POWER_TOLERANCE)) this.failBalance(point, bus, offMvar, 'Mvar');
      const excessPu = Math.max(limitsPu[bus][0] - voltagePu[bus], voltagePu[bus] - limitsPu[bus][1]);
      if (!(excessPu <= VOLTAGE_TOLERANCE)) this.failVoltage(point, bus, limitsPu[bus], excessPu);
    }
  }

  private failVoltage(point: OperatingPoint, bus: number, limitsPu: readonly number[], excessPu: number): void {
    const { id } = this.grid.buses[bus];
    const voltagePu = point.voltagePu[bus];
    const describe = (): string => `bus "${id}" is at ${figure(voltagePu, 4)} p.u., outside ${limitsPu.join(' to ')}`;
    this.fail('voltage', point, id, excessPu, describe);
  }

  private checkCosines(point: OperatingPoint): void {
    const { cosineExcessMvar } = this.flows;
    for (let branch = 0; branch < cosineExcessMvar.length; branch++)
      if (!(cosineExcessMvar[branch] <= POWER_TOLERANCE)) this.failCosine(point, branch, cosineExcessMvar[branch]);
  }

  private failCosine(point: OperatingPoint, branch: number, mvar: number): void {
    const { id } = this.grid.branches[branch];
    const describe = (): string =>
      `branch "${id}": the relaxed cosine is outside [0.5, cos θ], by ${figure(mvar)} Mvar`;
    this.findings.unsoundStates.add(point.contingency);
    this.fail('angle', point, id, mvar, describe);
  }

  private checkAngles(point: OperatingPoint): void {
    const { from, to } = this.flows;
    this.grid.branches.forEach(({ id, minAngleDeg = -Infinity, maxAngleDeg = Infinity }, branch) => {
      const acrossDeg = point.angleDeg[from[branch]] - point.angleDeg[to[branch]];
      const excess = Math.max(minAngleDeg - acrossDeg, acrossDeg - maxAngleDeg);
      if (excess <= TOLERANCE.angleDeg || this.failedBranches[branch]) return;
      const limitDeg = acrossDeg < minAngleDeg ? minAngleDeg : maxAngleDeg;
      const describe = (): string => `branch "${id}" spans ${figure(acrossDeg)}°, past its limit of ${limitDeg}°`;
      this.fail('angle', point, id, excess, describe);
    });
  }
}
