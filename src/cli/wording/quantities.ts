// How the terminal and the report write numbers and times. The same in every locale, so that outputs can be compared.

const MINUTES_PER_DAY = 1440;
export const NO_VALUE = '-';

/** With commas between thousands, and never `-0`. */
export function decimal(value: number | null, digits: number): string {
  if (value === null || !Number.isFinite(value)) return NO_VALUE;
  const [whole, fraction] = Math.abs(value).toFixed(digits).split('.');
  const sign = value < 0 && /[1-9]/.test(whole + (fraction ?? '')) ? '-' : '';
  return sign + whole.replace(/\B(?=(\d{3})+$)/g, ',') + (fraction === undefined ? '' : `.${fraction}`);
}

/** A case names no currency, so neither do we. */
export function money(value: number | null): string {
  return decimal(value, 2);
}

/** Money, with more digits where two would show next to nothing. */
export function smallMoney(value: number | null): string {
  return decimal(value, value !== null && value !== 0 && Math.abs(value) < 1 ? 4 : 2);
}

export function percent(fraction: number | null): string {
  if (fraction === null) return NO_VALUE;
  const tiny = Math.abs(fraction) >= 5e-7 && Math.abs(fraction) < 1e-4;
  return `${decimal(100 * fraction, tiny ? 4 : 2)}%`;
}

export function celsius(temperatureC: number | null): string {
  return temperatureC === null ? NO_VALUE : `${decimal(temperatureC, 1)} °C`;
}

export function counted(count: number, singular: string, plural = `${singular}s`): string {
  return `${decimal(count, 0)} ${count === 1 ? singular : plural}`;
}

/** The first few items, and how many were left out. */
export function shortList(items: readonly string[], most: number): string {
  const shown = items.slice(0, most).join(', ');
  return items.length > most ? `${shown} and ${items.length - most} more` : shown;
}

/** The time since the horizon's start, as a clock that starts at 00:00 shows it. An end at midnight is 24:00. */
export function clock(minutes: number, isEnd = false): string {
  const whole = Math.round(minutes);
  const day = Math.max(0, Math.floor((isEnd ? whole - 1 : whole) / MINUTES_PER_DAY));
  const ofDay = whole - day * MINUTES_PER_DAY;
  const time = [Math.floor(ofDay / 60), ofDay % 60].map((part) => String(part).padStart(2, '0')).join(':');
  return day === 0 ? time : `day ${day + 1} ${time}`;
}

/** Runs of consecutive periods, each as `11:00-15:00`. */
export function timeSpans(periods: readonly number[], periodMinutes: number): string[] {
  const present = new Set(periods);
  const firsts = [...present].filter((period) => !present.has(period - 1)).sort((a, b) => a - b);
  return firsts.map((first) => {
    let end = first + 1;
    while (present.has(end)) end++;
    const [from, to] = [clock(first * periodMinutes), clock(end * periodMinutes, true)];
    // Within one day, the day is said once.
    return `${from}-${from.slice(0, -5) === to.slice(0, -5) ? to.slice(-5) : to}`;
  });
}

export function timeSpan(period: number, periodMinutes: number): string {
  return timeSpans([period], periodMinutes)[0];
}
