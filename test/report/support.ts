import { pathToFileURL } from 'node:url';
import type { Browser, Page } from 'playwright-core';
import { afterAll, afterEach, beforeAll, expect } from 'vitest';
import { launchChromium } from '../support/browser.ts';

export const cellsOf = (page, id) =>
  page.$$eval(`#${id} tbody tr`, (rows) => rows.map((row) => [...row.cells].map((cell) => cell.textContent)));

export const legendOf = (page, id) =>
  page.$$eval(`#${id} .u-series`, (rows) =>
    Object.fromEntries(rows.map((row) => [row.cells[0].textContent, row.cells[1].textContent])),
  );

/** Opens files in one page for a whole suite. Any console message, error or request beyond the file fails a test. */
export function sharedPage() {
  let browser: Browser;
  let page: Page;
  let url: string;
  const problems = [];
  beforeAll(async () => {
    browser = await launchChromium();
    page = await browser.newPage();
    page.on('console', (message) => message.text().includes('willReadFrequently') || problems.push(message.text()));
    page.on('pageerror', (error) => problems.push(error.stack));
    page.on('request', (request) => request.url() === url || problems.push(request.url()));
  });
  afterEach(() => expect(problems.splice(0)).toEqual([]));
  afterAll(() => browser?.close());
  return async (path: string, width = 1280) => {
    url = pathToFileURL(path).href;
    await page.setViewportSize({ width, height: 900 });
    await page.goto(url);
    return page;
  };
}
