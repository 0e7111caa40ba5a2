// A comparison in words and tables, for the terminal and the report.

import { unsecurableCount } from '../../model/schedule-figures.ts';
import type { ComparedRating, Comparison } from '../../studies/compare.ts';
import { LEAST_SAVING_GAP, type Unresolved } from '../../studies/resolve-savings.ts';
import type { Saving, SavingRange } from '../../studies/saving.ts';
import { celsius, decimal, money, NO_VALUE, percent, smallMoney } from './quantities.ts';
import { left, right, type TextTable } from './tables.ts';
import { cutOffCaveat, overheatingSentence } from './verdict.ts';

const UNRESOLVED: Record<Unresolved, string> = {
  'no-bound': 'a solve gave no lower bound',
  gap: 'the gap was given. Without --gap it closes as far as the savings need',
  stopped: 'the run stopped while the gaps were closing. A long --time-limit lets it go on',
  effort: 'the effort on each day is limited. A --gap lifts that limit',
  stalled: 'a gap stopped closing',
  small: `it is too small to tell at a gap of ${percent(LEAST_SAVING_GAP)}`,
};

export function rangePhrase({ low, high }: SavingRange, amount: (value: number) => string = money): string {
  if (low === null) return high === null ? 'unknown' : `at most ${amount(high)}`;
  return high === null ? `at least ${amount(low)}` : `${amount(low)} to ${amount(high)}`;
}

function ratingVerdict({ status, safe }: ComparedRating): string {
  if (status === 'unknown') return 'no schedule';
  if (status === 'insecure') return 'NOT SECURE';
  return safe ? 'safe' : 'UNSAFE';
}

function savingCell(saving: Saving | null): string {
  return saving ? `${money(saving.amount)} (${percent(saving.fraction)})${saving.proven ? '' : ' *'}` : NO_VALUE;
}

export function comparisonTable({ ratings }: Comparison): TextTable {
  const titles = ['cost', 'gap', 'saving', 'its range', 'true peak', 'over limit', 'curtailed'];
  return {
    title: 'Rating modes',
    columns: [left('rating'), ...titles.map(right), left('verdict')],
    rows: ratings.map((mode) => [
      mode.rating,
      money(mode.cost),
      percent(mode.gap),
      savingCell(mode.saving),
      mode.saving ? rangePhrase(mode.saving) : NO_VALUE,
      celsius(mode.peakTemperatureC),
      mode.minutesOverLimit === null ? NO_VALUE : `${decimal(mode.minutesOverLimit, 0)} min`,
      mode.curtailedMwh === null ? NO_VALUE : `${decimal(mode.curtailedMwh, 0)} MWh`,
      ratingVerdict(mode),
    ]),
  };
}

/** Explains the table's asterisks, and each range that is wider than a tenth of its saving. */
export function savingNotes({
  ratings,
}: {
  readonly ratings: readonly Pick<ComparedRating, 'rating' | 'saving' | 'unresolved'>[];
}): string[] {
  const wide = Object.entries(UNRESOLVED).flatMap(([cause, text]) => {
    const modes = ratings.filter(({ unresolved }) => unresolved === cause).map(({ rating }) => rating);
    return modes.length > 0 ? `The saving of ${modes.join(', ')} is not known to a tenth: ${text}.` : [];
  });
  const open = ratings.some(({ saving }) => saving?.proven === false);
  return open ? ['* Not proven: the true saving may be none.', ...wide] : wide;
}

function savingPhrase({ amount, fraction, proven }: Saving, baseline: string): string {
  const size = `${money(Math.abs(amount))} (${percent(Math.abs(fraction))})`;
  return `${size} ${amount < 0 ? 'more' : 'less'} than ${baseline}${proven ? '' : ' (not proven)'}`;
}

function setAsideCaveat({ ratings, unsecurable }: Comparison): string {
  if (unsecurable.length === 0) return '';
  const counts = ratings.map(({ rating, survivable }) => `${rating} ${survivable}`);
  return ` Every mode sets aside the same ${unsecurableCount(unsecurable)}. Each could survive this many of them: ${counts.join(', ')}.`;
}

export function bestSentence(comparison: Comparison): string {
  const { ratings, best, cutOff } = comparison;
  const mode = ratings.find(({ rating }) => rating === best);
  if (!mode) return 'No rating mode gave a safe schedule.';
  const ambientIsSafe = ratings.some(({ rating, safe }) => rating === 'ambient' && safe);
  const savings = [
    mode.saving && savingPhrase(mode.saving, 'static'),
    ambientIsSafe && mode.savingOverAmbient && savingPhrase(mode.savingOverAmbient, 'ambient'),
  ].filter(Boolean);
  return `The cheapest safe schedule is ${mode.rating}${savings.length > 0 ? `: ${savings.join(' and ')}` : ''}.${setAsideCaveat(comparison)}${cutOffCaveat(cutOff)}`;
}

/** A sentence for each mode that is not safe. */
export function warningSentences({ ratings }: Comparison, periodMinutes: number): string[] {
  return ratings.flatMap(({ rating, status, safe, hottestLine }) => {
    if (status === 'unknown') return `${rating}: the run stopped before it had a secure schedule.`;
    if (status === 'insecure') return `${rating}: no secure schedule was found. solve --rating ${rating} says why.`;
    return safe ? [] : `${rating} is unsafe. ${overheatingSentence(hottestLine ?? undefined, periodMinutes)}`;
  });
}

const trialCell = (saving: Saving | null): string => (saving ? savingCell(saving) : 'not solved');

function trialNote(change: string, lines: readonly { saving: Saving | null }[]): string {
  return `The saving with ${change}${lines.some(({ saving }) => saving?.proven === false) ? ' (* not proven)' : ''}.`;
}

export function sensorsTable({ sensors }: Comparison): TextTable {
  return {
    title: 'Where a sensor pays most',
    note: trialNote('that line alone rated dynamically', sensors),
    columns: [left('line'), right('saving'), right('static, per MVA'), right('extra MVA')],
    rows: sensors.map(({ id, saving, perMva, extraMva }) => [
      id,
      trialCell(saving),
      smallMoney(perMva),
      decimal(extraMva, 1),
    ]),
  };
}

export function upratingsTable({ ratings, upratings }: Comparison): TextTable {
  const dynamic = new Map(ratings.at(-1)?.lineValues.map((line) => [line.id, line]));
  return {
    title: 'Where an uprating pays most',
    note: trialNote(`${upratings[0]?.addedMva} MVA more on that line's static rating`, upratings),
    columns: [left('line'), right('saving'), right('static, per MVA'), right('heat-balance, per K')],
    rows: upratings.map(({ id, saving, perMva }) => [
      id,
      trialCell(saving),
      smallMoney(perMva),
      smallMoney(dynamic.get(id)?.perKelvin ?? null),
    ]),
  };
}
