// What a reader does with a report, in a real browser at two widths.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { compare, loadCase, solve } from '../../src/api/index.ts';
import { solvedRun, writeReport } from '../../src/cli/report/index.ts';
import { hasChromium } from '../support/browser.ts';
import { branch, bus, smallCase, unit } from '../support/small-case.ts';
import { cellsOf, legendOf, sharedPage } from './support.ts';

/** Thirty units, the largest last, on a ring of buses with coordinates. Some hold reserve at night, and produce by day. */
function ring() {
  const places = { Bern: [7, 47], Kiel: [10, 54], Graz: [15, 47] };
  const names = Object.keys(places);
  return smallCase({
    periods: 24,
    buses: names.map((id, at) =>
      bus(id, { longitudeDeg: places[id][0], latitudeDeg: places[id][1], loadMw: at === 2 ? loadMw : 0 }),
    ),
    branches: names.map((id, at) =>
      branch(`from ${id}`, id, names[(at + 1) % 3], { ratingMva: at === 2 ? 2000 : 9000 }),
    ),
    units: Array.from({ length: 30 }, (_, at) =>
      unit(`U${at}`, at < 10 ? 'Graz' : 'Bern', 40 - at, { maxMw: 100 + 4 * at, reserveUpCost: at >= 15 ? 1 : 5 }),
    ),
    contingencies: [{ id: 'U29', units: ['U29'] }],
  });
}
const loadMw = Array.from({ length: 24 }, (_, hour) => 1250 + 100 * hour);

/** Of two CSS colours, as in WCAG 2. */
function contrast(colors) {
  const linear = (level) => (level <= 0.04045 ? level / 12.92 : ((level + 0.055) / 1.055) ** 2.4);
  const luminances = colors.map((color) => {
    const [red, green, blue] = color.match(/\d+/g).map((level) => linear(level / 255));
    return 0.2126 * red + 0.7152 * green + 0.0722 * blue + 0.05;
  });
  return Math.max(...luminances) / Math.min(...luminances);
}

describe.skipIf(!hasChromium)('reading a report', () => {
  const open = sharedPage();
  const folder = mkdtempSync(join(tmpdir(), 'heatline-'));
  const [modesFile, ringFile] = ['modes.html', 'ring.html'].map((name) => join(folder, name));
  let comparison: Awaited<ReturnType<typeof compare>>['comparison'];
  let ringMw: Record<string, number[]>;

  beforeAll(async () => {
    const fiveBus = loadCase('five-bus-100c').case;
    const compared = await compare(fiveBus, { gap: 0.005, sensorTrials: 0, workers: 0 });
    const runs = Object.values(compared.solutions).map((solution) => solvedRun(fiveBus, solution));
    comparison = compared.comparison;
    writeReport(modesFile, { command: 'compare', caseData: fiveBus, comparison, runs });
    const solution = await solve(ring(), { workers: 0 });
    ringMw = Object.fromEntries(solution.schedule.units.map(({ id, mw }) => [id, mw]));
    writeReport(ringFile, { command: 'solve', caseData: ring(), runs: [solvedRun(ring(), solution)] });
  });
  afterAll(() => rmSync(folder, { recursive: true, force: true }));

  const boxOf = async (page, selector) => {
    await page.$eval(selector, (found) => found.scrollIntoView({ block: 'center' }));
    return page.locator(selector).boundingBox();
  };
  /** Whether the element is what one sees at its own middle. */
  const isSeen = (page, selector) =>
    page.$eval(selector, (found) => {
      const { x, y, width, height } = found.getBoundingClientRect();
      return found.contains(document.elementFromPoint(x + width / 2, y + height / 2));
    });

  describe.each([1280, 390])('%i px wide', (width) => {
    it('shows each mode with its verdict, and keeps the line, bus and hour between them', async () => {
      const page = await open(modesFile, width);
      await boxOf(page, '#modes');
      const rows = await cellsOf(page, 'modes');
      for (const column of [1, 2])
        expect(await isSeen(page, `#modes tr:last-child td:nth-child(${column})`)).toBe(true);
      expect(await page.textContent('#saving')).toBe(comparison.ratings[3].saving.amount.toFixed(2));
      expect(await page.locator('#mode-temperatures canvas').count()).toBe(1);
      const chosen = { '#line': '4', '#bus': '3', '#line-period': '6' };
      for (const [list, value] of Object.entries(chosen)) await page.selectOption(list, { value });
      for (const [at, { rating, cost, safe, hottestLine }] of comparison.ratings.entries()) {
        const peak = `${hottestLine.temperatureC.toFixed(1)} °C`;
        const money = cost.toLocaleString('en', { minimumFractionDigits: 2, maximumFractionDigits: 2 });
        expect([...rows[at].slice(0, 3), rows[at][6]]).toEqual([rating, safe ? 'safe' : 'UNSAFE', money, peak]);
        await page.selectOption('#rating', { label: rating });
        expect((await cellsOf(page, 'cost-parts')).at(-1)[1]).toBe(money);
        expect(await page.textContent('#run-headline')).toMatch(safe ? /^Secure/ : `UNSAFE: Line L1 reaches ${peak}`);
      }
      for (const [list, value] of Object.entries({ ...chosen, '#period': '6' }))
        expect(await page.inputValue(list)).toBe(value);
      expect(await page.textContent('#line-summary')).toMatch(/^L5,.*06:00-07:00/);
      expect(await page.evaluate('document.documentElement.scrollWidth')).toBeLessThanOrEqual(width);
    });

    it("marks a temperature cell's hour in the charts, and reaches every period by keyboard", async () => {
      const page = await open(modesFile, width);
      const cell = page.locator('#temperatures tbody tr').nth(1).locator('td').nth(9);
      await cell.click();
      await page.mouse.move(0, 0);
      const [, line, temperature] = /^(.*), 09:00-10:00: (.* °C) in/.exec(await cell.getAttribute('title'));
      expect(await page.textContent('#line-summary')).toMatch(new RegExp(`^${line},.*09:00-10:00.*${temperature},`));
      expect((await legendOf(page, 'line-flow')).Time).toBe('09:00-10:00');
      expect((await legendOf(page, 'line-temperature')).Time).toMatch(/^09:/);
      const [plot, mark] = [await boxOf(page, '#line-heat .u-over'), await boxOf(page, '#line-heat .marked')];
      expect([mark.x - plot.x, mark.width].map((px) => Math.round((24 * px) / plot.width))).toEqual([9, 1]);

      for (const id of ['line-temperature', 'dispatch']) {
        const times = await page.$eval(`#${id}`, (chart) =>
          ['Home', ...Array(23).fill('ArrowRight')].map((key) => {
            chart.dispatchEvent(new KeyboardEvent('keydown', { key }));
            return chart.querySelector('.u-value').textContent.slice(0, 5);
          }),
        );
        expect(times).toEqual(Array.from({ length: 24 }, (_, hour) => `${String(hour).padStart(2, '0')}:00`));
      }
      // The list is in the window, but where the bar would cover it.
      await page.$eval('#line-period', (list) => {
        list.focus();
        scrollBy(0, list.getBoundingClientRect().top - 5);
      });
      await page.keyboard.press('Shift+Tab');
      expect(await isSeen(page, '#line:focus')).toBe(true);
    });

    it('reads the period under the pointer, and takes a hidden band out of the stack', async () => {
      const page = await open(ringFile, width);
      const { x, y, width: across } = await boxOf(page, '#dispatch .u-over');
      for (const hour of [7.15, 7.85, 23.8]) {
        await page.mouse.move(x + (hour / 24) * across, y + 50);
        await expect
          .poll(async () => (await legendOf(page, 'dispatch')).load)
          .toBe(`${loadMw[Math.floor(hour)].toLocaleString('en')}.0`);
      }
      /** The height of each colour in the last hour. */
      const heights = () =>
        page.$eval('#dispatch', (chart) => {
          const [canvas, over] = ['canvas', '.u-over'].map((part) => chart.querySelector(part));
          const { data } = canvas
            .getContext('2d')
            .getImageData(over.offsetLeft + over.offsetWidth - 4, 0, 1, canvas.height);
          const counts = {};
          for (let at = 0; at < data.length; at += 4) {
            const color = `rgb(${data.slice(at, at + 3).join(', ')})`;
            counts[color] = (counts[color] ?? 0) + 1;
          }
          const bands = [...chart.querySelectorAll('.band')];
          return Object.fromEntries(
            bands.map((row) => [
              row.cells[0].textContent,
              counts[row.querySelector('.u-marker').style.background] ?? 0,
            ]),
          );
        });
      const before = await heights();
      expect(before.U27).toBeGreaterThan(8);
      await page.locator('#dispatch .u-label', { hasText: 'U27' }).click();
      const after = await heights();
      expect(after.U27).toBe(0);
      for (const id of ['U26', 'U28']) expect(Math.abs(after[id] - before[id])).toBeLessThanOrEqual(2);
    });

    it('lists the largest producers first, in numbers, under a header that stays', async () => {
      const page = await open(ringFile, width);
      const energy = (id) => ringMw[id].reduce((a, b) => a + b);
      const shown = (await cellsOf(page, 'commitment')).map(([id]) => energy(id));
      expect(shown).toEqual(
        Object.keys(ringMw)
          .map(energy)
          .sort((a, b) => b - a)
          .slice(0, shown.length),
      );
      const last = '#commitment tbody tr:last-child td:last-child';
      await page.$eval(last, (cell) => cell.scrollIntoView({ block: 'end' }));
      for (const part of [last, '#commitment thead th:last-child', '#commitment tbody tr:last-child th'])
        expect(await isSeen(page, part)).toBe(true);
      const legible = (cells) =>
        cells.every(
          (cell) => Number.parseFloat(getComputedStyle(cell).fontSize) >= 11 && cell.scrollWidth <= cell.clientWidth,
        );
      expect(await page.$$eval('#commitment td', legible)).toBe(true);
    });

    it('draws a map, on which a drag pans, a click chooses, and a line is found by name', async () => {
      const page = await open(ringFile, width);
      await boxOf(page, '#diagram');
      const middleOf = (at) =>
        page.$$eval(
          '#diagram .branch',
          (paths, at) => {
            const { x, y } = paths[at]
              .getPointAtLength(paths[at].getTotalLength() / 2)
              .matrixTransform(paths[at].getScreenCTM());
            return { x, y, length: paths[at].getTotalLength() };
          },
          at,
        );
      const [northward, southward, westward] = [await middleOf(0), await middleOf(1), await middleOf(2)];
      expect([northward.x < southward.x, northward.y < westward.y]).toEqual([true, true]);
      // On the globe, Bern to Kiel is 806 km here, and Graz to Bern 606.
      expect(Math.abs(northward.length / westward.length / (806 / 606) - 1)).toBeLessThan(0.1);
      expect(await page.textContent('.graticule')).toMatch(/10°E.*50°N.* km/);

      const [scrollY, found] = [await page.evaluate('scrollY'), await page.textContent('#found-line')];
      await page.mouse.move(southward.x, southward.y);
      await page.mouse.down();
      await page.mouse.move(southward.x - 30, southward.y + 20, { steps: 2 });
      await page.mouse.up();
      expect((await middleOf(1)).x).toBeCloseTo(southward.x - 30, 0);
      expect([await page.evaluate('scrollY'), await page.textContent('#found-line')]).toEqual([scrollY, found]);
      await page.mouse.click(southward.x - 30, southward.y + 20);
      expect(await page.textContent('#line-summary')).toMatch(/^from Kiel,/);

      await page.fill('#find-line', 'bern');
      expect(await page.textContent('#found-line')).toMatch(/^from Bern,/);
      expect(await page.locator('.branch-name').first().textContent()).toBe('from Bern');
      // Two thirds of Bern's output take the direct line, which is full from 3,000 MW on.
      await page.selectOption('#scope', { label: 'congestion, all hours' });
      expect(await cellsOf(page, 'loading')).toEqual([['from Graz', `${loadMw.filter((mw) => mw >= 2970).length} h`]]);
    });
  });

  it('gives a unit one colour in all charts, and all text a contrast of 4.5', async () => {
    const page = await open(ringFile);
    const bands = await page.$$eval('.band', (rows) =>
      rows.map((row) => [row.cells[0].textContent, row.querySelector('.u-marker').style.background]),
    );
    const units = bands.filter(([label]) => /^U\d/.test(label));
    const [names, colors, pairs] = [([id]) => id, ([, color]) => color, String].map(
      (key) => new Set(units.map(key)).size,
    );
    expect(units.length).toBeGreaterThan(names);
    expect([colors, pairs]).toEqual([names, names]);

    for (const file of [ringFile, modesFile]) {
      const pairs = await (await open(file)).$$eval('body *', (all) =>
        all
          .filter((each) => each.firstChild?.nodeType === Node.TEXT_NODE)
          .map((each) => {
            let behind = each;
            while (getComputedStyle(behind).backgroundColor.startsWith('rgba')) behind = behind.parentElement;
            return [getComputedStyle(each).color, getComputedStyle(behind).backgroundColor];
          }),
      );
      expect(pairs.length).toBeGreaterThan(300);
      expect(Math.min(...pairs.map(contrast))).toBeGreaterThanOrEqual(4.5);
    }
  });
});
