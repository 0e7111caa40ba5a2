import { type Case, type Schedule, type SolveOptions, solve } from '../../src/api/index.ts';
import { money, percent } from '../../src/cli/wording/quantities.ts';
import { isSecure } from '../../src/model/schedule-figures.ts';
import { savingOver } from '../../src/studies/saving.ts';

/** One of the paper's claims, and what our run says of it. Null means that the gaps leave it open. */
export interface Finding {
  readonly claim: string;
  readonly holds: boolean | null;
  readonly evidence: string;
}

export interface Study {
  readonly title: string;
  readonly header: readonly string[];
  readonly rows: readonly (readonly (string | number)[])[];
  readonly findings: readonly Finding[];
}

export interface Outcome {
  readonly schedule: Schedule;
  readonly cost: number;
  readonly peakC: number;
  /** The same on every machine, unlike the time. */
  readonly simplexIterations: number;
  readonly seconds: number;
}

export async function outcomeOf(source: Case, options: SolveOptions): Promise<Outcome> {
  const startMs = performance.now();
  const { schedule, history } = await solve(source, options);
  if (!isSecure(schedule) || schedule.cost === null) throw new Error(`${source.name}: ${schedule.statement}`);
  return {
    schedule,
    cost: schedule.cost,
    peakC: schedule.peakTemperatureC ?? Number.NaN,
    simplexIterations: history.at(-1)?.simplexIterations ?? 0,
    seconds: (performance.now() - startMs) / 1000,
  };
}

/** The claim that one run is cheaper than another, which only their bounds can settle. */
export function cheaper(claim: string, cheap: Outcome, dear: Outcome): Finding {
  const saving = savingOver(dear.schedule, cheap.schedule);
  if (!saving) throw new Error('both schedules must be secure');
  const size = `${money(Math.abs(saving.amount))} (${percent(Math.abs(saving.fraction))})`;
  return {
    claim,
    holds: saving.proven ? saving.amount > 0 : null,
    evidence: `${size} ${saving.amount < 0 ? 'more' : 'less'}`,
  };
}
