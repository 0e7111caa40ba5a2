// With piecewise cooling the heat balance has binaries, so it moves into the master. There each line's flow has a
// bound of its own in each period, which the subproblem sees as a cap lowered from its ceiling.
import type { SparseRow } from '../../engine/problem.ts';
import type { Grid } from '../grid.ts';
import { rowOf, type Term } from '../linear-form.ts';
import { type OverheadLine, overheadLines } from '../thermal/overhead-line.ts';
import { coolingPieces, headroomAfter, mostHeadroomK, type Piece } from '../thermal/pieces.ts';
import { DC_FLOW_MVA } from '../tolerances.ts';
import type { Builder, Label } from './builder.ts';

/** One line in one period. Its flow is at most ceiling + change, and `squared` is at least that squared over the ceiling. */
interface Loading {
  readonly ceilingMva: number;
  readonly change: number;
  readonly squared: number;
}

interface Step {
  readonly loading: Loading;
  /** The column of the headroom at its start. */
  readonly before: number;
  readonly pieces: readonly Piece[];
  readonly binaries: readonly number[];
}

export class PiecewiseHeat {
  /** By branch, then period: the column that lowers its cap, or −1. */
  readonly capChanges: number[][];
  private readonly loadings: Loading[] = [];
  private readonly steps: Step[] = [];

  constructor(
    private readonly builder: Builder,
    private readonly grid: Grid,
  ) {
    const { source } = grid;
    this.capChanges = overheadLines(source).map((line, branch) =>
      line && source.branches[branch].dynamicRating !== false && source.branches[branch].monitored !== false
        ? this.addLine(line, branch)
        : new Array(grid.periods).fill(-1),
    );
  }

  get binaries(): number[] {
    return this.steps.flatMap(({ binaries }) => binaries);
  }

  /** The columns that its tangents hold. */
  get lazyColumns(): number[] {
    return this.loadings.flatMap(({ change, squared }) => [change, squared]);
  }

  private addLine(line: OverheadLine, branch: number): number[] {
    const { builder, grid } = this;
    const { id } = grid.source.branches[branch];
    const { thermalStepMinutes } = grid.options;
    const stepsPerPeriod = Math.round(grid.source.periodMinutes / thermalStepMinutes);
    const initialK = line.limitC - line.initialC;
    const spans = line.spans.map((span, index) => {
      const name = index === 0 ? id : `${id}_span${span.index}`;
      const steps = coolingPieces(span, thermalStepMinutes, grid.periods * stepsPerPeriod);
      const before = builder.column(['headroom', name, 0], initialK, initialK, 0);
      return { name, steps, mostK: mostHeadroomK(span), before };
    });
    return grid.states[0].limits.outerMva.map((capsMva, period) => {
      const ceilingMva = capsMva[branch];
      const change = builder.column(['cap_change', id, period], -ceilingMva, 0, 0);
      const loading = { ceilingMva, change, squared: builder.column(['squared_flow', id, period], 0, ceilingMva, 0) };
      this.loadings.push(loading);
      for (const span of spans)
        for (const pieces of span.steps.slice(period * stepsPerPeriod, (period + 1) * stepsPerPeriod))
          span.before = this.addStep(['heat', span.name, period], loading, span.before, pieces, span.mostK);
      return change;
    });
  }

  /** The paper's (9b) and (9c): the headroom after the step is what its chosen piece gives. Returns that column. */
  private addStep(label: Label, loading: Loading, before: number, pieces: Piece[], mostK: number): number {
    const { builder } = this;
    const { ceilingMva, squared } = loading;
    const after = builder.column(label, 0, mostK, 0);
    const binaries = pieces.map(() => builder.binary(label, 0));
    const corners = [0, mostK].flatMap((headroomK) =>
      [0, ceilingMva ** 2].map((squaredMva) => [headroomK, squaredMva]),
    );
    builder.equal(
      label,
      1,
      binaries.map((binary): Term => [binary, 1]),
    );
    for (const piece of pieces) {
      const leadK = (other: Piece): number =>
        Math.max(...corners.map(([x, y]) => headroomAfter(other, x, y) - headroomAfter(piece, x, y)));
      builder.atMost(label, piece.gainK, [
        [after, 1],
        [before, -piece.decay],
        [squared, piece.lossKPerMva2 * ceilingMva],
        ...pieces.map((other, index): Term => [binaries[index], -leadK(other)]),
      ]);
    }
    this.steps.push({ loading, before, pieces, binaries });
    return after;
  }

  /** The tangents of the ohmic heat (8) that these values break. */
  brokenTangents(values: Float64Array): SparseRow[] {
    return this.loadings.flatMap(({ ceilingMva, change, squared }) => {
      const share = 1 + values[change] / ceilingMva;
      if (!(share * share * ceilingMva - values[squared] > DC_FLOW_MVA * share + 1e-5)) return [];
      return [
        rowOf((2 - share) * share * ceilingMva, Infinity, [
          [squared, 1],
          [change, -2 * share],
        ]),
      ];
    });
  }

  /** Sets each step's binaries to the piece that leaves it the most headroom, or with `linear` to the first. */
  choosePieces(values: Float64Array, linear: boolean): void {
    for (const { loading, before, pieces, binaries } of this.steps) {
      const headroomsK = pieces.map((piece) =>
        headroomAfter(piece, values[before], values[loading.squared] * loading.ceilingMva),
      );
      const best = linear ? 0 : headroomsK.indexOf(Math.max(...headroomsK));
      for (const [index, binary] of binaries.entries()) values[binary] = index === best ? 1 : 0;
    }
  }
}
