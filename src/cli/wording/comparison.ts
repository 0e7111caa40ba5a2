// A comparison in words and tables, for the terminal and the report.

import type { LineValue } from '../../model/schedule.ts';
import type { Saving } from '../../model/schedule-figures.ts';
import type { ComparedRating, Comparison } from '../../studies/compare.ts';
import { celsius, decimal, money, NO_VALUE, percent, smallMoney } from './quantities.ts';
import { LINE_VALUE_NOTE, left, right, type TextTable } from './tables.ts';
import { overheatingSentence } from './verdict.ts';

function ratingVerdict({ status, safe }: ComparedRating): string {
  if (status === 'unknown') return 'no schedule';
  if (status === 'insecure') return 'NOT SECURE';
  return safe ? 'safe' : 'UNSAFE';
}

function savingCell(saving: Saving | null): string {
  return saving ? `${money(saving.amount)} (${percent(saving.fraction)})${saving.proven ? '' : ' *'}` : NO_VALUE;
}

export function comparisonTable({ ratings }: Comparison): TextTable {
  const titles = ['cost', 'gap', 'saving', 'true peak', 'over limit', 'curtailed'];
  return {
    title: 'Rating modes',
    columns: [left('rating'), ...titles.map(right), left('verdict')],
    rows: ratings.map((mode) => [
      mode.rating,
      money(mode.cost),
      percent(mode.gap),
      savingCell(mode.saving),
      celsius(mode.peakTemperatureC),
      mode.minutesOverLimit === null ? NO_VALUE : `${decimal(mode.minutesOverLimit, 0)} min`,
      mode.curtailedMwh === null ? NO_VALUE : `${decimal(mode.curtailedMwh, 0)} MWh`,
      ratingVerdict(mode),
    ]),
  };
}

/** Explains the table's asterisks. Null where it has none. */
export function unprovenNote({ ratings }: Comparison): string | null {
  if (ratings.every(({ saving }) => saving?.proven !== false)) return null;
  return ratings.every(({ lowerBound }) => lowerBound === null)
    ? '* Not proven: these equations give no lower bound. --network dc or lpac does.'
    : '* Not proven: the difference is no larger than the gaps. A smaller --gap may settle it.';
}

function savingPhrase({ amount, fraction, proven }: Saving, baseline: string): string {
  const size = `${money(Math.abs(amount))} (${percent(Math.abs(fraction))})`;
  return `${size} ${amount < 0 ? 'more' : 'less'} than ${baseline}${proven ? '' : ' (not proven)'}`;
}

export function bestSentence({ ratings, best }: Comparison): string {
  const mode = ratings.find(({ rating }) => rating === best);
  if (!mode) return 'No rating mode gave a safe schedule.';
  const ambientIsSafe = ratings.some(({ rating, safe }) => rating === 'ambient' && safe);
  const savings = [
    mode.saving && savingPhrase(mode.saving, 'static'),
    ambientIsSafe && mode.savingOverAmbient && savingPhrase(mode.savingOverAmbient, 'ambient'),
  ].filter(Boolean);
  return `The cheapest safe schedule is ${mode.rating}${savings.length > 0 ? `: ${savings.join(' and ')}` : ''}.`;
}

/** A sentence for each mode that is not safe. */
export function warningSentences({ ratings }: Comparison, periodMinutes: number): string[] {
  return ratings.flatMap(({ rating, status, safe, hottestLine }) => {
    if (status === 'unknown') return `${rating}: the run stopped before it had a secure schedule.`;
    if (status === 'insecure') return `${rating}: no secure schedule was found. solve --rating ${rating} says why.`;
    return safe ? [] : `${rating} is unsafe. ${overheatingSentence(hottestLine ?? undefined, periodMinutes)}`;
  });
}

export function sensorsTable({ sensors }: Comparison): TextTable {
  const open = sensors.some(({ saving }) => saving?.proven === false);
  return {
    title: 'Where a sensor pays most',
    note: `The saving with that line alone rated dynamically${open ? ' (* not proven)' : ''}.`,
    columns: [left('line'), right('saving'), right('static, per MVA'), right('extra MVA')],
    rows: sensors.map(({ id, saving, perMva, extraMva }) => [
      id,
      saving ? savingCell(saving) : 'not tried',
      smallMoney(perMva),
      decimal(extraMva, 1),
    ]),
  };
}

export function upratingsTable({ ratings }: Comparison): TextTable {
  const valuesOf = (name: string): Map<string, LineValue> =>
    new Map(ratings.find(({ rating }) => rating === name)?.lineValues.map((line) => [line.id, line]));
  const fixed = valuesOf('static');
  const dynamic = valuesOf('heat-balance');
  return {
    title: 'Where an uprating pays most',
    note: LINE_VALUE_NOTE,
    columns: [left('line'), right('static, per MVA'), right('heat-balance, per MVA'), right('heat-balance, per K')],
    rows: [...new Set([...fixed.keys(), ...dynamic.keys()])].map((id) => [
      id,
      smallMoney(fixed.get(id)?.perMva ?? null),
      smallMoney(dynamic.get(id)?.perMva ?? null),
      smallMoney(dynamic.get(id)?.perKelvin ?? null),
    ]),
  };
}
