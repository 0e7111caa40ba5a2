import { searchMip } from '../../engine/mip/search.ts';
import type { MipReply } from '../../engine/mip/types.ts';
import type { Incumbent, Loop } from '../loop.ts';
import { loosened, windowMaster } from '../master/integer-master.ts';

const FIRST_WIDTH_HOURS = 6;
const WIDENING = 1.5;
/** A master with fewer free choices is searched whole about as quickly. */
const LEAST_CHOICES = 300;
const NODE_LIMIT = 60;
const WORK_PER_CHOICE = 4e5;
/** A window is tried again this often where the states show its new commitment to be worse than the master thought. */
const RETRIES = 2;

/** Improves the incumbent by solving a few periods at a time as a MIP, with all the others held. */
export class WindowSearch {
  work = 0;
  /** The share of the gap that the last round's windows closed. */
  recentGain = 1;
  private width: number;
  private first = 0;
  private retries = 0;
  private roundCost = Number.POSITIVE_INFINITY;

  constructor(private readonly loop: Loop) {
    const { grid, master } = loop;
    const { choices, problem } = master.formulation;
    const free = choices.filter((column) => problem.columnLower[column] < problem.columnUpper[column]).length;
    this.width =
      free < LEAST_CHOICES
        ? grid.periods
        : Math.min(3 * FIRST_WIDTH_HOURS, Math.ceil(FIRST_WIDTH_HOURS / grid.periodHours));
  }

  get isDone(): boolean {
    return this.width > (2 / 3) * this.loop.grid.periods;
  }

  async step(incumbent: Incumbent): Promise<void> {
    const { loop } = this;
    if (this.first === 0 && this.retries === 0) this.roundCost = incumbent.cost;
    const values = await this.solveWindow(incumbent);
    if (values) {
      loop.master.fixChoices(values);
      await loop.secure();
    }
    const misled = values !== null && loop.incumbent === incumbent;
    this.retries = misled && this.retries < RETRIES ? this.retries + 1 : 0;
    if (this.retries === 0) this.advance();
  }

  private advance(): void {
    const { grid, bestCost, lowerBound } = this.loop;
    if (this.first + this.width < grid.periods) {
      this.first = Math.min(this.first + Math.ceil((2 / 3) * this.width), grid.periods - this.width);
      return;
    }
    this.first = 0;
    this.width = Math.ceil(WIDENING * this.width);
    this.recentGain = (this.roundCost - bestCost) / (this.roundCost - lowerBound);
  }

  /** A better commitment as far as the pooled cuts know, or null. */
  private async solveWindow(incumbent: Incumbent): Promise<Float64Array | null> {
    const { master, tracker, grid, gap } = this.loop;
    const { problem, lazyColumns } = windowMaster(master, incumbent.values, this.first, this.first + this.width);
    const share = this.width / grid.periods;
    const start = new Float64Array(problem.columnCount);
    start.set(incumbent.values.subarray(0, problem.columnCount));
    const tree = searchMip(problem, {
      gap: (gap * share) / 8,
      nodeLimit: NODE_LIMIT,
      start,
      lazyColumns,
    });
    const workLimit = WORK_PER_CHOICE * share * master.formulation.choices.length;
    let best = {
      values: null as Float64Array | null,
      cost: incumbent.cost - (gap * share * Math.abs(incumbent.cost)) / 30,
    };
    let reply: MipReply | undefined;
    for (;;) {
      await tracker.clock.pause();
      const step = await tracker.timed('masterSeconds', () => tree.next(reply));
      if (step.done || step.value.work > workLimit) {
        this.work += step.value.work;
        return master.formulation.choices.some(
          (column) => best.values && Math.abs(best.values[column] - incumbent.values[column]) > 0.5,
        )
          ? best.values
          : null;
      }
      const event = step.value;
      const values = event.kind === 'candidate' ? event.values : event.relaxation;
      const rows = values ? master.rowsBrokenBy(values).filter((row) => master.pool.holds(row)) : [];
      if (event.kind === 'candidate' && rows.length === 0 && event.candidateObjective < best.cost)
        best = { values: event.values.slice(), cost: event.candidateObjective };
      reply = { rows: rows.map((row) => loosened(row, incumbent.values)) };
    }
  }
}
