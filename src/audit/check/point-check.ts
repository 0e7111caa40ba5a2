// Checks one operating point against the schedule, the network's equations and the voltage and angle limits.

import type { Case } from '../../model/case.ts';
import type { OperatingPoint } from '../../model/certificate.ts';
import type { MatchedDecisions } from '../../model/match-decisions.ts';
import { TRAITS } from '../../model/network/traits.ts';
import type { Network } from '../../model/options.ts';
import type { ViolationKind } from '../../model/schedule.ts';
import { type Findings, figure, TOLERANCE } from './findings.ts';
import { Flows, indexById } from './flows.ts';
import type { PeriodTerms } from './period-terms.ts';
import { addLostSupply, periodTerms } from './period-terms.ts';
import { mark, type State } from './states.ts';

const { power: POWER_TOLERANCE, voltagePu: VOLTAGE_TOLERANCE } = TOLERANCE;

export class PointCheck {
  /** Of the point last checked. */
  readonly flows: Flows;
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
    private readonly network: Network,
    private readonly freeBaseMvar: boolean,
  ) {
    const buses = indexById(grid.buses);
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
      this.checkDcBalance(point, terms);
    } else {
      if (state.index === 0 && !this.freeBaseMvar) this.inject(point, 'Mvar', terms.baseMvar, terms.baseMvar);
      else this.inject(point, 'Mvar', terms.lowestMvar, terms.highestMvar);
      this.checkBuses(point, terms);
    }
    if (TRAITS[this.network].relaxedCosine) this.checkCosines(point);
    if (state.index === 0) this.checkAngles(point);
  }

  private fail(kind: ViolationKind, point: OperatingPoint, id: string, excess: number, describe: () => string): void {
    this.findings.add(kind, { contingency: point.contingency, period: point.period, id }, excess, describe);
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

  private checkDcBalance(point: OperatingPoint, { demandMw }: PeriodTerms): void {
    const { shuntMw } = this;
    const { outMw } = this.flows;
    for (let bus = 0; bus < outMw.length; bus++) {
      const shortMw = outMw[bus] + demandMw[bus] + shuntMw[bus];
      if (!(Math.abs(shortMw) <= POWER_TOLERANCE || this.deadBuses[bus])) this.failBalance(point, bus, shortMw, 'MW');
    }
  }

  private checkBuses(point: OperatingPoint, { demandMw, demandMvar }: PeriodTerms): void {
    const { outMw, outMvar } = this.flows;
    const exact = TRAITS[this.network].exact;
    for (let index = 0; index < outMw.length; index++) {
      if (this.deadBuses[index]) continue;
      const bus = this.grid.buses[index];
      const voltagePu = point.voltagePu[index];
      const square = exact ? voltagePu * voltagePu : 2 * voltagePu - 1;
      const shortMw = outMw[index] + demandMw[index] + this.shuntMw[index] * square;
      const shortMvar = outMvar[index] + demandMvar[index] - (bus.shuntMvar ?? 0) * square;
      if (!(Math.abs(shortMw) <= POWER_TOLERANCE)) this.failBalance(point, index, shortMw, 'MW');
      if (!(Math.abs(shortMvar) <= POWER_TOLERANCE)) this.failBalance(point, index, shortMvar, 'Mvar');
      const floorPu = point.contingency === null ? bus.minVoltagePu : (bus.emergencyMinVoltagePu ?? bus.minVoltagePu);
      if (!(voltagePu >= floorPu - VOLTAGE_TOLERANCE && voltagePu <= bus.maxVoltagePu + VOLTAGE_TOLERANCE))
        this.failVoltage(point, index, floorPu);
    }
  }

  private failVoltage(point: OperatingPoint, bus: number, floorPu: number): void {
    const { id, maxVoltagePu } = this.grid.buses[bus];
    const voltagePu = point.voltagePu[bus];
    const describe = (): string =>
      `bus "${id}" is at ${figure(voltagePu, 4)} p.u., outside ${floorPu} to ${maxVoltagePu}`;
    this.fail('voltage', point, id, Math.max(floorPu - voltagePu, voltagePu - maxVoltagePu), describe);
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
