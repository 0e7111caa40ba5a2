// Finds the outages that have no secure point even with every unit free, and says why, and what would help.

import type { Grid, State } from '../../model/grid.ts';
import { buildGrid } from '../../model/grid.ts';
import type { CheckSettings, MasterPoint, StateOutcome } from '../../model/network/state-check.ts';
import { isSecureOutcome } from '../../model/network/state-check.ts';
import type { Unsecurable } from '../../model/schedule.ts';
import type { Batch, Executor, Subject } from '../executors/executor.ts';
import type { Measured } from './describe.ts';
import { describeOutage, heldByMinimums, shedMwIn } from './describe.ts';
import { FreeCase } from './free-case.ts';
import { upratingsOf } from './remedy.ts';
import { heldAlone, heldByRivals } from './whole-units.ts';

/** Waits for work that runs elsewhere, and throws once the solve is to stop. */
type Race = <Result>(work: Promise<Result>) => Promise<Result>;

/** What the first check of a whole day, and then each of what was left, showed of one state. */
interface Finding {
  readonly wholeDay: StateOutcome;
  /** By period. */
  readonly measured: Map<number, Measured>;
}

const periodsOf = ({ violations }: StateOutcome): number[] => violations.map(({ period }) => period);

class Survey {
  private point: MasterPoint = [];
  /** By state, like the next, for those that are held to a commitment. */
  private readonly ownPoints = new Map<number, MasterPoint>();
  private readonly setAside = new Map<number, number[]>();

  constructor(
    private readonly free: FreeCase,
    private readonly grid: Grid,
    private readonly run: (batch: Batch) => Promise<StateOutcome[]>,
  ) {}

  async find(): Promise<Unsecurable[]> {
    const intact = this.free.source.contingencies?.length ?? 0;
    await this.startFromSecureDispatch(intact);
    const outages = this.grid.states.slice(1, intact);
    this.hold(outages, heldAlone);
    const unsecurable = await this.setAsideAll(outages.map(({ index }) => index));
    const rivalsOf = this.hold(outages, heldByRivals);
    const outvoted = await this.setAsideAll([...rivalsOf.keys()].sort((a, b) => a - b));
    const withRivals = (state: number, outage: Unsecurable): Unsecurable => ({
      ...outage,
      conflictsWith: [...(rivalsOf.get(state) ?? [])].map((rival) => this.grid.states[rival].id ?? ''),
    });
    return [...unsecurable.values(), ...[...outvoted].map(([state, outage]) => withRivals(state, outage))];
  }

  /** Returns the rivals of each state that it holds. */
  private hold(states: readonly State[], find: typeof heldAlone): Map<number, Set<number>> {
    const rivalsOf = new Map<number, Set<number>>();
    for (const [period, free] of this.point.entries()) {
      const open = states.filter(({ index }) => !this.setAside.get(index)?.includes(period));
      for (const { state, point, rivals } of find(this.grid, open, period, free)) {
        this.ownPoints.set(state, this.pointOf(state).with(period, point));
        rivalsOf.set(state, new Set([...(rivalsOf.get(state) ?? []), ...rivals]));
      }
    }
    return rivalsOf;
  }

  /** The heat that one period passes on can show only once the plainly violated ones are out of the way. */
  private async setAsideAll(states: readonly number[]): Promise<Map<number, Unsecurable>> {
    const findings = new Map<number, Finding>();
    for (let open = states; open.length > 0; ) open = await this.setAsideMore(open, findings);
    const found = new Map<number, Unsecurable>();
    for (const [state, finding] of [...findings].sort(([a], [b]) => a - b))
      found.set(state, await this.describe(state, finding));
    return found;
  }

  /** The outcomes are in the order of the states, which must ascend. */
  private async check(states: readonly number[], slack: CheckSettings['slack']): Promise<StateOutcome[]> {
    const settings = { screening: true, witnesses: slack !== 'worst-limit', slack };
    const outcomes: StateOutcome[] = [];
    for (const point of new Set(states.map((state) => this.pointOf(state)))) {
      const tasks = states
        .filter((state) => this.pointOf(state) === point)
        .map((state) => ({ state, periods: null, setAside: this.setAside.get(state) }));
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
  private async setAsideMore(states: readonly number[], findings: Map<number, Finding>): Promise<number[]> {
    const suspects = (await this.check(states, 'worst-limit')).filter((outcome) => !isSecureOutcome(outcome));
    const suspected = suspects.map(({ state }) => state);
    const outcomes = await this.check(suspected, 'unserved');
    const shedding = this.grid.network.reactive ? outcomes : await this.check(suspected, 'shedding');
    return outcomes.flatMap((outcome, index) => {
      // Without convexity the heat is walked forward, so one check finds them all.
      const isWalked = !this.grid.network.convex;
      const plain = periodsOf(outcome).filter((period) => periodsOf(suspects[index]).includes(period));
      const periods = plain.length > 0 && !isWalked ? plain : periodsOf(outcome);
      if (periods.length === 0) return [];
      const finding = findings.get(outcome.state) ?? { wholeDay: outcome, measured: new Map() };
      findings.set(outcome.state, finding);
      for (const period of periods)
        finding.measured.set(period, { outcome, shedMw: shedMwIn(shedding[index], period) });
      const setAside = [...(this.setAside.get(outcome.state) ?? []), ...periods];
      this.setAside.set(outcome.state, setAside);
      return setAside.length < this.grid.periods && !isWalked ? outcome.state : [];
    });
  }

  private async describe(state: number, { wholeDay, measured }: Finding): Promise<Unsecurable> {
    const worst = wholeDay.violations.reduce((a, b) => (b.slackMw > a.slackMw ? b : a));
    const pricesBranches = wholeDay.cuts.some(({ prices }) =>
      prices.some(({ period, limits }) => period === worst.period && limits.length > 0),
    );
    const upratings = pricesBranches
      ? await upratingsOf(this.grid, worst.period, (addedMva, periods) => this.checkUprated(state, addedMva, periods))
      : null;
    const outage = describeOutage(this.grid, wholeDay, measured, upratings);
    return this.ownPoints.has(state) ? heldByMinimums(outage) : outage;
  }

  private async checkUprated(state: number, addedMva: Float64Array, periods: number[] | null): Promise<StateOutcome> {
    const point = this.pointOf(state).map((decisions) => ({
      ...decisions,
      overloadMva: addedMva.map((mva, branch) => mva + (decisions.overloadMva?.[branch] ?? 0)),
    }));
    const settings = { screening: true, witnesses: false, slack: 'worst-limit' } as const;
    return (await this.run({ point, tasks: [{ state, periods }], settings }))[0];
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
