import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import type { Schedule } from '../../src/api/index.ts';
import { hasChromium } from '../support/browser.ts';
import { heatline } from '../support/cli.ts';
import { bundledJson, saveCase, twoBusCase } from '../support/two-bus.ts';
import { cellsOf, legendOf, sharedPage } from './support.ts';

const MARKUP = '</script><b id="injected">&amp;<!--</title>';
const numberIn = (text) => Number(/-?[\d,]+(\.\d+)?/.exec(text)[0].replaceAll(',', ''));

describe.skipIf(!hasChromium)('the report in Chromium', () => {
  let folder: string;
  let schedule: Schedule;
  const path = (name) => join(folder, name);
  const run = (name, ...args) => JSON.parse(heatline(...args, '--json', '--report', path(name)).stdout);

  const openFile = sharedPage();
  const open = (name, width) => openFile(path(name), width);

  beforeAll(async () => {
    folder = mkdtempSync(join(tmpdir(), 'heatline-'));
    const marked = JSON.stringify({ ...bundledJson('five-bus'), name: MARKUP, source: MARKUP }).replace(
      /"(L3|G2)"/g,
      (_, id) => JSON.stringify(id + MARKUP),
    );
    schedule = run(
      'solve.html',
      'solve',
      saveCase(folder, marked),
      '--network',
      'dc',
      '--gap',
      '0.03',
      '--workers',
      '0',
      '--out',
      folder,
    );
  });
  afterAll(() => rmSync(folder, { recursive: true, force: true }));

  it('shows the numbers of the JSON, and names as text', async () => {
    const page = await open('solve.html');
    expect([await page.title(), await page.textContent('h1')]).toEqual([`${MARKUP} - Heatline`, MARKUP]);
    expect(await page.locator('#injected').count()).toBe(0);
    expect(await page.textContent('#security')).toBe('Secure');
    expect(numberIn(await page.textContent('#cost'))).toBeCloseTo(schedule.cost, 2);
    expect(numberIn(await page.textContent('#hottest'))).toBeCloseTo(schedule.peakTemperatureC, 1);
    expect(await cellsOf(page, 'commitment')).toEqual(
      schedule.units.map(({ id, on, mw }) => [id, ...mw.map((value, at) => (on[at] ? value.toFixed(0) : ''))]),
    );
    const peaks = (await cellsOf(page, 'temperatures')).map(([id, ...cells]) => [id, Math.max(...cells.map(Number))]);
    expect(peaks).toEqual(schedule.hottestLines.map(({ id, temperatureC }) => [id, Math.round(temperatureC)]));
    const charts = await page.$$eval('.chart:has(canvas)', (drawn) => drawn.map(({ id }) => id));
    const expected =
      'dispatch reserve-up reserve-down line-temperature line-flow line-heat energy-prices reserve-prices bounds';
    expect(charts).toEqual(expect.arrayContaining(expected.split(' ')));
  });

  it('integrates a chosen line and outage to the temperature that the audit found', async () => {
    const page = await open('solve.html');
    const shownPeakC = async () => numberIn((await page.textContent('#line-summary')).split('MVA and')[1]);
    for (const { id, contingency, temperatureC } of schedule.hottestLines.toReversed()) {
      await page.selectOption('#line', { label: id });
      expect(await page.textContent('#line-summary')).toContain(contingency ?? 'base case');
      expect(Math.abs((await shownPeakC()) - temperatureC)).toBeLessThan(0.07);
    }
    expect(await page.locator('#outage option').count()).toBe(11);
    await page.selectOption('#outage', '0');
    const base = schedule.branches.find(({ id }) => id === schedule.hottestLines[0].id);
    expect(Math.abs((await shownPeakC()) - Math.max(...base.temperatureC))).toBeLessThan(0.07);
    await page.press('#line-flow', 'End');
    await expect
      .poll(async () => Number((await legendOf(page, 'line-flow')).flow))
      .toBeCloseTo(Math.abs(base.mw[23]), 0);
    await page.press('#line-temperature', 'End');
    await expect.poll(async () => (await legendOf(page, 'line-temperature')).limit).toBe('80.0');
    const legend = await legendOf(page, 'line-temperature');
    expect(Number(legend['linear model'])).toBeGreaterThanOrEqual(Number(legend.true));
  });

  it('works by keyboard', async () => {
    const page = await open('solve.html');
    await page.locator('#temperatures button').last().press('Enter');
    expect(await page.textContent('#line-summary')).toContain(`${schedule.hottestLines.at(-1).id}, from`);

    await page.press('#dispatch', 'End');
    await expect
      .poll(async () => Number((await legendOf(page, 'dispatch')).G1))
      .toBeCloseTo(schedule.units[0].mw[23], 0);
    await page.press('#bus', 'End');
    await page.press('#energy-prices', 'Home');
    await expect
      .poll(async () => Number((await legendOf(page, 'energy-prices'))['bus 5']))
      .toBeCloseTo(schedule.buses[4].price[0], 2);

    const colours = () => page.$$eval('#diagram .branch', (paths) => paths.map(({ style }) => style.stroke));
    const busy = await colours();
    await page.press('#period', 'Home');
    expect(await page.textContent('#period-time')).toBe('00:00-01:00');
    const night = await colours();
    expect(night).not.toEqual(busy);
    await page.press('#scope', 'ArrowDown');
    expect(await colours()).not.toEqual(night);
    const viewBox = async () => (await page.getAttribute('#diagram', 'viewBox')).split(' ').map(Number);
    const [, , whole] = await viewBox();
    await page.getByText('Zoom in').press('Enter');
    const [left, , width] = await viewBox();
    expect(width).toBe(whole / 2);
    await page.press('#diagram', 'ArrowRight');
    expect((await viewBox())[0]).toBeGreaterThan(left);
  });

  it('fits a phone, and a printed page', async () => {
    const page = await open('solve.html', 360);
    const overflow = () => page.evaluate('document.documentElement.scrollWidth - innerWidth');
    expect(await overflow()).toBeLessThanOrEqual(0);
    await page.setViewportSize({ width: 720, height: 900 });
    await page.emulateMedia({ media: 'print' });
    expect(await overflow()).toBeLessThanOrEqual(0);
    expect(await page.locator('#period').isVisible()).toBe(false);
    await page.emulateMedia({ media: null });
  });

  it("shows an audit's own figures and faults, and not the schedule's claims", async () => {
    const claimed = saveCase(
      folder,
      { ...JSON.parse(readFileSync(path('schedule.json'), 'utf8')), cost: 1 },
      'claimed.json',
    );
    const { cost } = run('audit.html', 'audit', path('case.json'), claimed);
    const page = await open('audit.html');
    expect(await page.textContent('#security')).toBe('Violated');
    expect(numberIn(await page.textContent('#cost'))).toBeCloseTo(cost, 2);
    expect(await page.textContent('#violations')).toContain('claims 1');
  });

  it('shows a run with no conductor and no secure schedule, and one with no schedule', async () => {
    const short = twoBusCase();
    short.units[1].maxMw = 25;
    run('insecure.html', 'solve', saveCase(folder, short, 'short.json'), '--workers', '0');
    expect(await (await open('insecure.html')).textContent('#unsecurable')).toContain(
      'north out15.001:00-02:00Add 15.1 MVA',
    );
    run('none.html', 'solve', 'five-bus', '--time-limit', '1e-6', '--workers', '0');
    expect(await (await open('none.html')).textContent('#security')).toBe('No schedule');
  });

  it('says with a verdict of secure what it leaves out, in a solve and in its audit', async () => {
    const short = twoBusCase();
    short.units[1].maxMw = 25;
    const file = saveCase(folder, short, 'short.json');
    const skipped = run('skipped.html', 'solve', file, '--unsecurable', 'skip', '--workers', '0');
    run('skipped-audit.html', 'audit', file, saveCase(folder, skipped, 'skipped.json'));
    for (const name of ['skipped.html', 'skipped-audit.html']) {
      const page = await open(name);
      expect(await page.textContent('#security')).toBe('Secure, with exceptions');
      expect(await page.textContent('#verdict .cards')).toContain('1 outage set aside, and load cut off in 0');
    }
  });
});
