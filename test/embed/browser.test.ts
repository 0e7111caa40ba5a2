import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { describe, expect, it, onTestFinished } from 'vitest';
import { hasChromium, launchChromium } from '../support/browser.ts';
import { examplesImporting } from './doc-examples.ts';

/** The optimum of five-bus under dc and heat-balance lies between these, by HiGHS on the extensive model. */
const REFERENCE = { lowerBound: 8679.48, bestCost: 8679.66, tolerance: 5e-5 };

/** Reports in an output element. The probe shows that the policy binds a worker. */
const PAGE_SCRIPT = `
const ask = (script, message) => new Promise((resolve, reject) => {
  const worker = new Worker(script, { type: 'module' });
  worker.onmessage = ({ data }) => resolve(data);
  worker.onerror = (event) => reject(event.message);
  worker.postMessage(message);
});
const caseObject = await (await fetch('five-bus.json')).json();
const outcome = await Promise.all([ask('probe.js'), ask('worker.js', caseObject)]).catch((error) => [String(error)]);
document.body.append(Object.assign(document.createElement('output'), { textContent: JSON.stringify(outcome) }));
`;

async function serve(files) {
  const server = createServer((request, response) => {
    const type = request.url.endsWith('.js') ? 'text/javascript' : 'text/html';
    response.writeHead(200, { 'content-type': type, 'content-security-policy': "script-src 'self'" });
    response.end(files[request.url]);
  });
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  onTestFinished(() => void server.close());
  return `http://127.0.0.1:${server.address().port}/`;
}

describe.skipIf(!hasChromium)('in Chromium', () => {
  it("the documented Web Worker solves five-bus under script-src 'self'", async () => {
    const url = await serve({
      '/': '<!doctype html><body><script type="module" src="page.js"></script>',
      '/page.js': PAGE_SCRIPT,
      '/probe.js': 'try { postMessage(eval("1")) } catch (error) { postMessage(error.name) }',
      '/worker.js': `onunhandledrejection = ({ reason }) => reportError(reason);\n${examplesImporting('./core.js')[0]}`,
      '/core.js': readFileSync('dist/core.js'),
      '/five-bus.json': readFileSync('src/cases/bundled/five-bus.json'),
    });
    const browser = await launchChromium();
    onTestFinished(() => browser.close());
    const page = await browser.newPage();
    const complaints = [];
    page.on('console', (message) => message.type() === 'error' && complaints.push(message.text()));
    await page.goto(url);
    const [probe, schedule] = JSON.parse(await page.textContent('output', { timeout: 200_000 }));

    expect(probe).toBe('EvalError');
    expect(complaints).toEqual([]);
    expect(schedule.status).toBe('optimal');
    expect(schedule.cost).toBeGreaterThan(REFERENCE.lowerBound * (1 - REFERENCE.tolerance));
    expect(schedule.lowerBound).toBeLessThan(REFERENCE.bestCost * (1 + REFERENCE.tolerance));
    expect(schedule.cost - schedule.lowerBound).toBeLessThanOrEqual(0.005 * schedule.cost);
  });
});
