// What would make an outage survivable: a higher limit on some branches, or MW and Mvar at some buses.

import type { Grid } from '../../model/grid.ts';
import type { PeriodViolation, StateOutcome } from '../../model/network/state-check.ts';
import { isSecureOutcome } from '../../model/network/state-check.ts';
import type { BusAddition, Unsecurable, Uprating } from '../../model/schedule.ts';

const MOST_UPRATING_ROUNDS = 6;
const MOST_UPRATED_BRANCHES = 4;
/** A step is the slack over a limit's price, and a low price says little of how far that holds. */
const LEAST_PRICE = 0.2;
const MOST_NAMED_BUSES = 6;
/** Less than this at a bus is the solvers' noise. */
const LEAST_ADDITION = 0.005;
/** An overload weighs far more than this, and slack at a bus no more. */
const HEAVIEST_BUS_SLACK = 4;

/** With a little to spare, since the limits are met only to a tolerance. */
function roundedUp(amount: number): number {
  return amount < LEAST_ADDITION ? 0 : Math.ceil(10 * (1.002 * amount + 0.01)) / 10;
}

/** The range that would stand in for every period's slack. Null where a limit is broken even with it. */
export function additionsOf({ source }: Grid, { violations, witnesses }: StateOutcome): BusAddition[] | null {
  const slacks = (key: 'unservedMw' | 'unservedMvar'): Float64Array[] =>
    (witnesses ?? []).flatMap((witness) => witness?.[key] ?? []);
  const isAtBuses = ({ period, slackMw }: PeriodViolation): boolean => {
    const { unservedMw, unservedMvar } = witnesses?.[period] ?? {};
    const total = [...(unservedMw ?? []), ...(unservedMvar ?? [])].reduce((sum, amount) => sum + Math.abs(amount), 0);
    return slackMw <= HEAVIEST_BUS_SLACK * total + 0.1;
  };
  if (!violations.every(isAtBuses)) return null;
  const [mw, mvar] = [slacks('unservedMw'), slacks('unservedMvar')];
  const end = (byPeriod: Float64Array[], bus: number, sign: number): number =>
    sign * roundedUp(byPeriod.reduce((most, amounts) => Math.max(most, sign * amounts[bus]), 0)) + 0;
  return source.buses
    .map(({ id }, bus) => ({
      bus: id,
      minMw: end(mw, bus, -1),
      maxMw: end(mw, bus, 1),
      minMvar: end(mvar, bus, -1),
      maxMvar: end(mvar, bus, 1),
    }))
    .filter((addition) => sizeOf(addition) > 0)
    .sort((a, b) => sizeOf(b) - sizeOf(a));
}

function sizeOf({ minMw, maxMw, minMvar, maxMvar }: BusAddition): number {
  return maxMw - minMw + maxMvar - minMvar;
}

type Check = (addedMva: Float64Array, periods: number[] | null) => Promise<StateOutcome>;

/** Raises the limits that the worst period prices, until the state is secure. False where that does not end soon. */
async function raiseLimits(addedMva: Float64Array, periods: number[] | null, check: Check): Promise<boolean> {
  for (let round = 0; round < MOST_UPRATING_ROUNDS; round++) {
    const outcome = await check(addedMva, periods);
    if (isSecureOutcome(outcome)) return true;
    const [worst] = outcome.violations.toSorted((a, b) => b.slackMw - a.slackMw);
    const cut =
      outcome.cuts.find(({ prices }) => prices.some(({ period }) => period === worst?.period)) ?? outcome.cuts.at(-1);
    const [dearest] = (cut?.prices.flatMap(({ limits }) => limits) ?? []).sort((a, b) => b.perMva - a.perMva);
    if (!worst || !dearest) return false;
    const stepMva = Math.max(LEAST_ADDITION, worst.slackMw / Math.max(LEAST_PRICE, dearest.perMva));
    addedMva[dearest.branch] = roundedUp(addedMva[dearest.branch] + stepMva);
    if (addedMva.filter(Boolean).length > MOST_UPRATED_BRANCHES) return false;
  }
  return false;
}

/** Null where no uprating of a few branches was found. `check` tries the state with this much more on each branch. */
export async function upratingsOf(
  { source, branches }: Grid,
  worstPeriod: number,
  check: Check,
): Promise<Uprating[] | null> {
  const addedMva = new Float64Array(branches.count);
  // What suits the worst period mostly suits the day, at a fraction of the work.
  if (!(await raiseLimits(addedMva, [worstPeriod], check)) || !(await raiseLimits(addedMva, null, check))) return null;
  return source.branches.flatMap(({ id }, branch) =>
    addedMva[branch] > 0 ? { branch: id, mva: addedMva[branch] } : [],
  );
}

function listed(items: readonly string[]): string {
  return items.length < 2 ? items.join('') : `${items.slice(0, -1).join(', ')} and ${items.at(-1)}`;
}

function amountsOf({ minMw, maxMw, minMvar, maxMvar }: BusAddition): string {
  const amounts: [number, string][] = [
    [maxMw, 'MW of supply'],
    [-minMw, 'MW of demand'],
    [maxMvar, 'Mvar of capacitors'],
    [-minMvar, 'Mvar of reactors'],
  ];
  return listed(
    amounts.filter(([amount]) => amount > 0).map(([amount, what]) => `${Number(amount.toFixed(1))} ${what}`),
  );
}

function additionsPhrase(additions: readonly BusAddition[]): string {
  const named = additions.slice(0, MOST_NAMED_BUSES).map((addition) => `${amountsOf(addition)} at bus ${addition.bus}`);
  const rest = additions.slice(MOST_NAMED_BUSES);
  if (rest.length === 0) return listed(named);
  const total = (key: Exclude<keyof BusAddition, 'bus'>): number =>
    rest.reduce((sum, addition) => sum + addition[key], 0);
  const others = {
    bus: '',
    minMw: total('minMw'),
    maxMw: total('maxMw'),
    minMvar: total('minMvar'),
    maxMvar: total('maxMvar'),
  };
  return listed([...named, `${amountsOf(others)} at ${rest.length} more ${rest.length === 1 ? 'bus' : 'buses'}`]);
}

export function remedySentence({ upratings, additions }: Pick<Unsecurable, 'upratings' | 'additions'>): string {
  const ways = [
    upratings?.length && listed(upratings.map(({ branch, mva }) => `${mva} MVA on branch ${branch}`)),
    additions?.length && additionsPhrase(additions),
  ].filter(Boolean);
  return ways.length > 0
    ? `Add ${ways.join('; or ')}.`
    : 'No uprating of a few branches helps, nor do MW and Mvar at buses alone.';
}
