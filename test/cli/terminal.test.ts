import { afterEach, describe, expect, it, vi } from 'vitest';
import { numberIn } from '../../src/cli/flags.ts';
import { progressDisplay } from '../../src/cli/terminal/progress.ts';
import { unitChart } from '../../src/cli/terminal/unit-chart.ts';
import { decimal, timeSpans } from '../../src/cli/wording/quantities.ts';

describe('numbers and times', () => {
  it.each(['', ' ', '0x10', 'Infinity', '1e999', '1.5', '-1', '11', '2x'])(
    'a whole number from 0 to 10 is not %j',
    (text) => {
      expect(() => numberIn({ min: 0, max: 10, integer: true })(text)).toThrow(
        'a whole number, at least 0 and at most 10',
      );
    },
  );

  it('groups thousands, and has no negative zero', () => {
    expect([1234567.891, -1234.5, -0.001, null].map((value) => decimal(value, 2))).toEqual([
      '1,234,567.89',
      '-1,234.50',
      '0.00',
      '-',
    ]);
  });

  it('joins periods into spans, across midnight too', () => {
    expect(timeSpans([5, 0, 1, 47], 30)).toEqual(['00:00-01:00', '02:30-03:00', '23:30-24:00']);
    expect(timeSpans([23, 24, 33], 60)).toEqual(['23:00-day 2 01:00', 'day 2 09:00-10:00']);
  });
});

describe('the unit chart', () => {
  it('shows 600 units over a week on one screen, and loses none of their energy', () => {
    const periods = 168;
    const units = Array.from({ length: 600 }, (_, at) => {
      const on = Array.from({ length: periods }, (_, period) => Number(at % 3 === 0 || (at % 3 === 1 && period < 100)));
      return { id: `G${at}`, on, mw: on.map((state) => state * at) };
    });
    const lines = unitChart({ periods, periodMinutes: 60, units: units.map(() => ({ maxMw: 600 })) }, units);
    expect(lines.length).toBeLessThanOrEqual(24);
    expect(Math.max(...lines.map((line) => line.length))).toBeLessThanOrEqual(80);
    expect(lines.some((line) => /█+·+/.test(line))).toBe(true);
    const shownMwh = lines.slice(2).map((line) => Number(line.split(/ +/).at(-2).replaceAll(',', '')));
    expect(shownMwh.reduce((a, b) => a + b)).toBe(units.flatMap(({ mw }) => mw).reduce((a, b) => a + b));
  });
});

describe('progress', () => {
  afterEach(() => vi.unstubAllEnvs());

  function tenMinutesOn(stream) {
    const writes = [];
    const display = progressDisplay({ ...stream, write: (text) => writes.push(text) });
    const state = { phase: 'search', lowerBound: 99, bestCost: 100, violatedStates: 2, checkedStates: 11 };
    for (let pass = 1; pass <= 1200; pass++) display.show({ ...state, pass, seconds: pass / 2 });
    display.clear();
    return writes;
  }

  it('is sparse plain lines in a log', () => {
    const writes = tenMinutesOn({});
    expect(writes[0]).toBe('2 s  pass 4  bound 99.00  best 100.00  gap 1.00%  violated 2/11  search\n');
    expect(writes.length).toBeGreaterThan(20);
    expect(writes.length).toBeLessThan(30);
  });

  it('has a line in a log for the first secure schedule, however soon after another', () => {
    const writes = [];
    const display = progressDisplay({ write: (text) => writes.push(text) });
    const state = { pass: 1, phase: 'rounding', lowerBound: 99, violatedStates: 0, checkedStates: 11 };
    for (const [seconds, bestCost] of [
      [20, null],
      [21, 110],
      [22, 100],
    ])
      display.show({ ...state, seconds, bestCost });
    expect(writes.map((line) => line.match(/best (\S+)/)[1])).toEqual(['-', '110.00']);
  });

  it('is one line on a terminal, no wider than it, and erased at the end', () => {
    vi.stubEnv('TERM', 'xterm');
    const writes = tenMinutesOn({ isTTY: true, columns: 40 });
    const erase = '\r\u001b[K';
    expect(writes).toHaveLength(1201);
    expect(
      writes.every((text) => text.startsWith(erase) && !text.includes('\n') && text.length < erase.length + 40),
    ).toBe(true);
    expect(writes.at(-1)).toBe(erase);
  });
});
