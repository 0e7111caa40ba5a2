// Finds the outages that have no secure point even with every unit free, and says why, and what would help.

import type { Grid } from '../../model/grid.ts';
import { buildGrid } from '../../model/grid.ts';
import type { CheckSettings, MasterPoint, StateOutcome, Witness } from '../../model/network/state-check.ts';
import { isSecureOutcome } from '../../model/network/state-check.ts';
import type { Unsecurable } from '../../model/schedule.ts';
import type { Batch, Executor, Subject } from '../executors/executor.ts';
import { limitsAtFault } from '../limits-at-fault.ts';
import { FreeCase } from './free-case.ts';
import { additionsOf, remedySentence, upratingsOf } from './remedy.ts';
import { withWholeUnits } from './whole-units.ts';

/** Waits for work that runs elsewhere, and throws once the solve is to stop. */
type Race = <Result>(work: Promise<Result>) => Promise<Result>;

/** What the first check of a whole day, and then each of what was left, showed of one state. */
interface Finding {
  readonly wholeDay: StateOutcome;
  /** By period. */
  readonly measured: Map<number, { outcome: StateOutcome; shedMw: number }>;
}

const periodsOf = ({ violations }: StateOutcome): number[] => violations.map(({ period }) => period);

function worstBus(witness: Witness | undefined): number {
  const { unservedMw, unservedMvar } = witness ?? {};
  const sizes = Array.from(
    unservedMw ?? unservedMvar ?? [],
    (_, bus) => Math.abs(unservedMw?.[bus] ?? 0) + Math.abs(unservedMvar?.[bus] ?? 0),
  );
  return sizes.reduce((worst, size, bus) => (size > sizes[worst] ? bus : worst), 0);
}

class Survey {
  private point: MasterPoint = [];
  /** By state, like the next. For those in which a part that is cut off cannot follow its load with whole units. */
  private readonly ownPoints = new Map<number, MasterPoint>();
  private readonly findings = new Map<number, Finding>();

  constructor(
    private readonly free: FreeCase,
    private readonly grid: Grid,
    private readonly run: (batch: Batch) => Promise<StateOutcome[]>,
  ) {}

  async find(): Promise<Unsecurable[]> {
    const intact = this.free.source.contingencies?.length ?? 0;
    await this.startFromSecureDispatch(intact);
    // The heat that one period passes on can show only once the plainly violated ones are out of the way.
    let open = Array.from({ length: intact - 1 }, (_, index) => index + 1);
    for (const state of open) {
      const own = this.point.map((decisions, period) =>
        withWholeUnits(this.grid, this.grid.states[state], period, decisions),
      );
      if (own.some((decisions, period) => decisions !== this.point[period])) this.ownPoints.set(state, own);
    }
    while (open.length > 0) open = await this.setAsideMore(open);
    const found: Unsecurable[] = [];
    for (const [state, finding] of [...this.findings].sort(([a], [b]) => a - b))
      found.push(await this.describe(state, finding));
    return found;
  }

  /** The outcomes are in the order of the states, which must ascend. */
  private async check(states: readonly number[], slack: CheckSettings['slack']): Promise<StateOutcome[]> {
    const settings = { screening: true, witnesses: slack !== 'worst-limit', slack };
    const outcomes: StateOutcome[] = [];
    for (const point of new Set(states.map((state) => this.pointOf(state)))) {
      const tasks = states
        .filter((state) => this.pointOf(state) === point)
        .map((state) => ({ state, periods: null, setAside: [...(this.findings.get(state)?.measured.keys() ?? [])] }));
      outcomes.push(...(await this.run({ point, tasks, settings })));
    }
    return outcomes.sort((a, b) => a.state - b.state);
  }

  private pointOf(state: number): MasterPoint {
    return this.ownPoints.get(state) ?? this.point;
  }

  /** From a dispatch that suits the intact grid, most outages need little or no redispatch. */
  private async startFromSecureDispatch(intact: number): Promise<void> {
    const { free, grid } = this;
    this.point = Array.from({ length: grid.periods }, (_, period) => free.pointAt(grid, period));
    const [{ witnesses }] = await this.check([intact], 'unserved');
    this.point = this.point.map((_, period) => free.pointAt(grid, period, witnesses?.[period]?.unitMw));
  }

  /** Returns the states that have lost periods to it, and have some left. */
  private async setAsideMore(states: readonly number[]): Promise<number[]> {
    const suspects = (await this.check(states, 'worst-limit')).filter((outcome) => !isSecureOutcome(outcome));
    const suspected = suspects.map(({ state }) => state);
    const outcomes = await this.check(suspected, 'unserved');
    const shedding = this.grid.network.reactive ? outcomes : await this.check(suspected, 'shedding');
    return outcomes.flatMap((outcome, index) => {
      const plain = periodsOf(outcome).filter((period) => periodsOf(suspects[index]).includes(period));
      const periods = plain.length > 0 ? plain : periodsOf(outcome);
      if (periods.length === 0) return [];
      const finding = this.findings.get(outcome.state) ?? { wholeDay: outcome, measured: new Map() };
      this.findings.set(outcome.state, finding);
      for (const period of periods) {
        const shedMw =
          shedding[index].witnesses?.[period]?.unservedMw?.reduce((sum, mw) => sum + Math.max(0, mw), 0) ?? 0;
        finding.measured.set(period, { outcome, shedMw });
      }
      return finding.measured.size < this.grid.periods ? outcome.state : [];
    });
  }

  private async describe(state: number, { wholeDay, measured }: Finding): Promise<Unsecurable> {
    const { grid } = this;
    const byPeriod = [...measured].sort(([a], [b]) => a - b);
    const shedMw = byPeriod.map(([, found]) => found.shedMw);
    const slackAt = ([period, { outcome }]: (typeof byPeriod)[number]): number =>
      outcome.violations.find((each) => each.period === period)?.slackMw ?? 0;
    const [period, { outcome }] = byPeriod.reduce((a, b) => (slackAt(b) > slackAt(a) ? b : a));
    const limits = limitsAtFault(grid, outcome, period, worstBus(outcome.witnesses?.[period]));
    const pricesBranches = wholeDay.cuts.some(({ prices }) => prices.some((each) => each.limits.length > 0));
    const upratings = pricesBranches ? await upratingsOf(grid, (addedMva) => this.checkUprated(state, addedMva)) : null;
    const additions = additionsOf(grid, wholeDay);
    const ways = { ...(upratings?.length && { upratings }), ...(additions?.length && { additions }) };
    if (this.ownPoints.has(state)) limits.push('the least that its units can produce');
    const ofUnits = shedMw.some(Boolean)
      ? 'the most that the units can produce'
      : 'the least that the units can produce';
    return {
      contingency: grid.states[state].id ?? '',
      periods: byPeriod.map(([each]) => each),
      shedMw,
      limits: limits.length > 0 ? limits : [ofUnits],
      remedy: remedySentence(ways),
      ...ways,
      proven: grid.network.convex,
    };
  }

  private async checkUprated(state: number, addedMva: Float64Array): Promise<StateOutcome> {
    const point = this.pointOf(state).map((decisions) => ({
      ...decisions,
      overloadMva: addedMva.map((mva, branch) => mva + (decisions.overloadMva?.[branch] ?? 0)),
    }));
    const settings = { screening: true, witnesses: false, slack: 'worst-limit' } as const;
    return (await this.run({ point, tasks: [{ state, periods: null }], settings }))[0];
  }
}

/** A case that prices unserved load has said what to do about such outages, so it has none. */
export async function surveyOutages(
  { source, options }: Subject,
  createExecutor: (subject: Subject) => Executor,
  race: Race,
): Promise<Unsecurable[]> {
  if (!source.contingencies?.length || source.unservedLoadCost !== undefined) return [];
  const free = new FreeCase(source);
  const executor = createExecutor({ source: free.source, options });
  try {
    return await new Survey(free, buildGrid(free.source, options), (batch) => race(executor.check(batch))).find();
  } finally {
    await executor.close();
  }
}
