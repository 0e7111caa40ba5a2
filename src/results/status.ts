// What a solve has shown, as a status and in words.

import type { AuditResult } from '../audit/check/audit.ts';
import type { Ending, Optimised } from '../benders/driver.ts';
import type { Loop } from '../benders/loop.ts';
import type { StateOutcome } from '../model/network/state-check.ts';
import type { UnsecurableRule } from '../model/options.ts';
import type { Schedule, ScheduleStatus, UndecidedState } from '../model/schedule.ts';
import { unsecurableCount } from '../model/schedule-figures.ts';
import { rampsPhrase, unreachedMw } from './faults.ts';

type Verdict = Pick<Schedule, 'status' | 'statement' | 'undecided'>;

const ENDINGS: Record<Ending, string> = {
  gap: 'The gap was reached',
  exhausted: 'The search reached the limit of its tolerances',
  stalled: 'The gap stopped closing',
  effort: 'The limit on effort was reached',
  'time limit': 'The time limit was reached',
  abort: 'The run was interrupted',
};

/** From outside, where a limit on effort is the solve's own. */
export const wasStopped = (ending: Ending | undefined): boolean => ending === 'time limit' || ending === 'abort';
const isCutShort = (ending: Ending): boolean => ending === 'effort' || wasStopped(ending);

/** In the schedule found, or with none, at each state's last check. */
function undecidedStates({ grid, incumbent, watchlist }: Loop): UndecidedState[] {
  const everyPeriod = Array.from({ length: grid.periods }, (_, period) => period);
  const found = grid.states.flatMap(({ id: contingency, index }) => {
    const undecided = incumbent?.outcomes[index].undecided ?? watchlist.undecided.get(index);
    if (!undecided) return { contingency, periods: everyPeriod, reason: 'the run ended before it was checked' };
    const periods = undecided.map(({ period }) => period).sort((a, b) => a - b);
    return periods.length > 0 ? { contingency, periods, reason: undecided[0].why } : [];
  });
  // An outage's two stages may say the same.
  return [...new Map(found.map((state) => [JSON.stringify(state), state])).values()];
}

function invalidCuts({ master, hasValidCuts }: Loop): string {
  if (hasValidCuts)
    return "The cuts that keep lines cool for an outage's first minutes are local under these equations";
  return `The cuts of strategy "${master.strategy.name}" can remove secure schedules`;
}

/** Where load goes unserved after redispatch while units have room that their ramps cannot reach, a sentence on that. */
function slowRamps({ grid, incumbent }: Loop): string {
  const isHeldBack = ({ state, violations }: StateOutcome): boolean =>
    violations.some(
      ({ period }) => incumbent && unreachedMw(grid, grid.states[state], period, incumbent.point[period]) > 0,
    );
  return incumbent?.outcomes.some(isHeldBack)
    ? ` Units have room to spare, but ${rampsPhrase(grid)} keep it from arriving.`
    : '';
}

function secureVerdict({ loop, ending, unsecurable }: Optimised): Verdict {
  const { equations, caveat, convex } = loop.grid.network;
  const but = unsecurable.length > 0 ? `, but for ${unsecurableCount(unsecurable)} set aside,` : '';
  const secure = `Secure${but} under ${equations}${caveat}.`;
  const feasible = (why: string): Verdict => ({ status: 'feasible', statement: `${secure} ${why}.` });
  if (!convex && loop.relaxedBound >= loop.boundNeeded) return { status: 'optimal', statement: secure };
  if (!convex && !isCutShort(ending)) return feasible('It is not proven optimal');
  if (!convex) return feasible(`${ENDINGS[ending]} before it was proven optimal`);
  if (!loop.proves) return feasible(`${invalidCuts(loop)}, so no bound is claimed`);
  if (loop.master.goal !== 'cost') return feasible('It is so only within the tolerances, and has no bound');
  return loop.isWithinGap
    ? { status: 'optimal', statement: secure }
    : feasible(`${ENDINGS[ending]} before it was proven optimal`);
}

function verdictOfRest(optimised: Optimised, audit: AuditResult | null): Verdict {
  if (audit?.secure) return secureVerdict(optimised);
  const { loop, ending } = optimised;
  const { equations, convex } = loop.grid.network;
  const undecided = ending === 'exhausted' && !audit ? [] : undecidedStates(loop);
  const verdict = (status: ScheduleStatus, statement: string): Verdict => ({
    status,
    statement,
    ...(undecided.length > 0 && { undecided }),
  });
  const shedsLoad = loop.master.goal === 'unserved';
  const none =
    convex && !loop.cutter.hasLocalCuts
      ? `No secure schedule exists under ${equations}.`
      : 'No secure schedule was found, which does not prove that there is none.';
  if (!audit) {
    if (ending === 'stalled') return verdict('unknown', 'The search gave up before it found a secure schedule.');
    if (ending !== 'exhausted') return verdict('unknown', `${ENDINGS[ending]} before a secure schedule was found.`);
    if (shedsLoad) return verdict('insecure', `${none} The case's own rules conflict.`);
    return verdict('unknown', `${invalidCuts(loop)}, and they left none.`);
  }
  if (undecided.length > 0 && !loop.incumbent?.outcomes.some(({ violations }) => violations.length > 0))
    return verdict(
      'unknown',
      'A numerical method failed, so the schedule found is neither shown secure nor shown not to be.',
    );
  if (shedsLoad) {
    const isLeast = loop.proves && loop.isWithinGap;
    return verdict(
      'insecure',
      `${none}${slowRamps(loop)} This one leaves the least load unserved${isLeast ? '' : ' of those found'}.`,
    );
  }
  if (audit.costParts.penalties > 0) {
    const pays = "At the case's penalty prices the best schedule found sheds load or overloads a branch.";
    return wasStopped(ending)
      ? verdict('unknown', `${ENDINGS[ending]} before a secure schedule was found. ${pays}`)
      : verdict('insecure', pays);
  }
  return verdict('unknown', "The schedule found failed the solver's own audit.");
}

/** `audit` is that of the schedule found, if there is one. */
export function verdictOf(optimised: Optimised, rule: UnsecurableRule, audit: AuditResult | null): Verdict {
  const rest = verdictOfRest(optimised, audit);
  const { unsecurable, loop, hasChosen, ending } = optimised;
  if (unsecurable.length === 0 || (rule === 'skip' && !hasChosen && audit?.secure)) return rest;
  if (!audit?.secure)
    return { ...rest, statement: `With ${unsecurableCount(unsecurable)} set aside: ${rest.statement}` };
  const found = `It has ${unsecurableCount(unsecurable)}, which no schedule ${loop.grid.network.convex ? 'can' : 'was found to'} survive${hasChosen ? ' with the others' : ''}.`;
  const doubt = loop.grid.network.convex ? '' : ' That does not prove that there is none.';
  const cheapest = rest.status === 'optimal' ? ', at the least cost within the gap' : '';
  const limit = !cheapest && isCutShort(ending) ? ` ${ENDINGS[ending]} before it was proven the cheapest.` : '';
  return { status: 'insecure', statement: `${found}${doubt} This schedule secures all the rest${cheapest}.${limit}` };
}
