import type { Grid, State } from '../../grid.ts';
import type { Term } from '../../linear-form.ts';
import type { Outage } from '../../outages.ts';
import { MIN_COSINE } from '../../tolerances.ts';
import type { BlockHost, SlackWeights } from '../network-model.ts';
import type { Support } from '../support.ts';
import { supportsOf } from '../support.ts';
import type { BranchEnd, FlowForm } from './branch-ends.ts';
import { ReactiveColumns } from './reactive-columns.ts';

/** What is the same in every state. */
export interface LpacNetwork {
  readonly grid: Grid;
  readonly ends: readonly (readonly BranchEnd[])[];
  /** By branch: the size of its admittance. */
  readonly sagScale: Float64Array;
  readonly slackWeights: SlackWeights;
}

/**
 * A block's columns, which every outage numbers alike. They hold angles and voltages times the base power, and each
 * branch's sag 1 − c times its admittance, so that all are of the size of a flow.
 */
export class LpacColumns {
  readonly angle: number[] = [];
  readonly phi: number[] = [];
  /** −1 for a failed branch, whose column stays unused so that the later ones keep their numbers. */
  readonly sag: number[] = [];
  /** A unit's output is `unitMw`, which goes up from the start, less `lowered`. */
  readonly unitMw: number[] = [];
  readonly lowered: number[] = [];
  readonly reactive: ReactiveColumns;
  /** By bus that has one: the Mvar of its switched shunt, renewables and stores. */
  readonly support = new Map<number, number>();
  readonly supports: readonly Support[];
  /** By bus: the slacks. */
  readonly shed: number[] = [];
  readonly spill: number[] = [];
  readonly lackingMvar: number[] = [];
  readonly spareMvar: number[] = [];

  constructor(
    host: BlockHost,
    readonly network: LpacNetwork,
    readonly state: State,
    readonly outage: Outage,
    references: ReadonlySet<number>,
  ) {
    const { lp } = host;
    const { grid, sagScale, slackWeights } = network;
    const { buses, branches, units, baseMva } = grid;
    for (let bus = 0; bus < buses.count; bus++) {
      this.angle.push(references.has(bus) ? lp.addColumn(0, 0, 0) : lp.addColumn(-Infinity, Infinity, 0));
      this.phi.push(lp.addColumn((state.minVoltagePu[bus] - 1) * baseMva, (state.maxVoltagePu[bus] - 1) * baseMva, 0));
    }
    for (let branch = 0; branch < branches.count; branch++) {
      const column = lp.addColumn(0, (1 - MIN_COSINE) * sagScale[branch], 0);
      this.sag.push(outage.failedBranches.includes(branch) ? -1 : column);
    }
    for (let unit = 0; unit < units.count; unit++) {
      this.unitMw.push(lp.addColumn(0, 0, 0));
      this.lowered.push(lp.addColumn(0, 0, 0));
    }
    this.supports = supportsOf(grid, outage);
    for (const { bus, minMvar, maxMvar, minShuntMvar, maxShuntMvar } of this.supports) {
      const squares = [state.minVoltagePu[bus], state.maxVoltagePu[bus]].map((pu) => 2 * pu - 1);
      const least = minMvar + Math.min(...squares.map((square) => minShuntMvar * square));
      const most = maxMvar + Math.max(...squares.map((square) => maxShuntMvar * square));
      this.support.set(bus, lp.addColumn(least, most, 0));
    }
    this.reactive = new ReactiveColumns(host, grid, state, outage);
    for (let bus = 0; bus < buses.count; bus++) {
      this.shed.push(host.addSlack(slackWeights.shed[bus]));
      this.spill.push(host.addSlack(slackWeights.spill[bus]));
      this.lackingMvar.push(host.addSlack(1));
      this.spareMvar.push(host.addSlack(1));
    }
  }

  /** A multiple of a flow, less its `flowConstant`. */
  flowTerms(branch: number, end: BranchEnd, form: FlowForm, multiple: number): Term[] {
    const { baseMva, branches } = this.network.grid;
    const perPu = multiple / baseMva;
    return [
      [this.phi[end.bus], form.own * perPu],
      [this.phi[end.farBus], form.far * perPu],
      [this.angle[branches.from[branch]], form.angle * perPu],
      [this.angle[branches.to[branch]], -form.angle * perPu],
      [this.sag[branch], (multiple * form.sag) / this.network.sagScale[branch]],
    ];
  }

  flowConstant(branch: number, form: FlowForm): number {
    return form.constant - form.angle * this.network.grid.branches.shiftRad[branch];
  }
}
