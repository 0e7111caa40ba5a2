import type { Incumbent, Loop } from '../loop.ts';
import { branchAndBound } from '../master/branch-and-bound.ts';
import { loosened, windowMaster } from '../master/integer-master.ts';
import { SETTINGS } from '../settings.ts';

const { widening, nodes, workPerChoice, retries, idleWorkShare } = SETTINGS.windows;

/** Improves the incumbent by solving a few periods at a time as a MIP, with all the others held. */
export class WindowSearch {
  private work = 0;
  /** The share of the gap that the last round's windows closed. */
  private recentGain = 1;
  private width: number;
  private rounds = 0;
  private first = 0;
  private retries = 0;
  private roundCost = Infinity;

  constructor(private readonly loop: Loop) {
    this.width = loop.plan.windowPeriods;
  }

  /** Before the tree it goes on for as long as it pays. Within it, it takes a share of the tree's work. */
  async run(treeWork: number | undefined): Promise<void> {
    const { loop } = this;
    const isDue = (pays: boolean): boolean =>
      treeWork === undefined ? pays : this.work <= (pays ? 1 : idleWorkShare) * treeWork;
    const isNarrow = (): boolean => this.width <= (2 / 3) * loop.grid.periods;
    const { gap, rounds } = loop.plan.windowLimits;
    const isOpen = (): boolean =>
      !loop.isWithinGap && this.rounds < rounds && loop.bestCost - loop.lowerBound > gap * Math.abs(loop.bestCost);
    while (loop.incumbent && isOpen() && isNarrow() && isDue(this.recentGain > SETTINGS.payingShare))
      await this.step(loop.incumbent);
  }

  private async step(incumbent: Incumbent): Promise<void> {
    const { loop } = this;
    if (this.first === 0 && this.retries === 0) this.roundCost = incumbent.cost;
    const values = await this.solveWindow(incumbent);
    if (values) await loop.secure(values);
    const misled = values !== null && loop.incumbent === incumbent;
    this.retries = misled && this.retries < retries ? this.retries + 1 : 0;
    if (this.retries === 0) this.advance();
  }

  private advance(): void {
    const { grid, bestCost, lowerBound } = this.loop;
    if (this.first + this.width < grid.periods) {
      this.first = Math.min(this.first + Math.ceil((2 / 3) * this.width), grid.periods - this.width);
      return;
    }
    this.first = 0;
    this.rounds++;
    this.width = Math.ceil(widening * this.width);
    this.recentGain = (this.roundCost - bestCost) / (this.roundCost - lowerBound);
  }

  /** A better commitment as far as the pooled cuts know, or null. */
  private async solveWindow(incumbent: Incumbent): Promise<Float64Array | null> {
    const { master, tracker, grid, gap } = this.loop;
    const { problem, lazyColumns } = windowMaster(master, incumbent.values, this.first, this.first + this.width);
    const share = this.width / grid.periods;
    const start = new Float64Array(problem.columnCount);
    start.set(incumbent.values.subarray(0, problem.columnCount));
    const workLimit = workPerChoice * share * master.formulation.choices.length;
    const best = { values: incumbent.values, cost: incumbent.cost - (gap * share * Math.abs(incumbent.cost)) / 30 };
    const options = { gap: (gap * share) / 8, nodeLimit: nodes, start, lazyColumns };
    const { work } = await branchAndBound(tracker, problem, options, (event) => {
      if (event.work > workLimit) return null;
      const values = event.kind === 'candidate' ? event.values : event.relaxation;
      const rows = values ? master.cutsBrokenBy(values) : [];
      if (event.kind === 'candidate' && rows.length === 0 && event.candidateObjective < best.cost)
        Object.assign(best, { values: event.values.slice(), cost: event.candidateObjective });
      return { rows: rows.map((row) => loosened(row, incumbent.values)) };
    });
    this.work += work;
    const differs = (column: number): boolean => Math.abs(best.values[column] - incumbent.values[column]) > 0.5;
    return master.formulation.choices.some(differs) ? best.values : null;
  }
}
