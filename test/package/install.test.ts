import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { scratchFolder } from '../support/cli.ts';
import { installedHeatline, installFromGit, installPacked, runIn } from '../support/package.ts';
import { freePort } from '../support/redis.ts';

/** The dc optimum of five-bus, by HiGHS, is between 8679.48 and 8679.66. */
function expectSolveWithWorkers(project) {
  const flags = ['--network', 'dc', '--gap', '0.03', '--workers', '2', '--json', '--report', 'report.html'];
  const { status, cost } = JSON.parse(installedHeatline(project, 'solve', 'five-bus', ...flags));
  expect(status).toBe('optimal');
  expect(cost).toBeGreaterThan(8679);
  expect(cost).toBeLessThan(8680 / 0.97);
}

const CONSUMER = `
import { type Comparison, compare, loadCase, type Schedule, solve } from 'heatline';
import { solve as solveHere } from 'heatline/core';
import { Model } from 'heatline/engine';

const source = loadCase('five-bus-100c').case;
const schedule: Schedule = (await solveHere(source, { network: 'dc', gap: 0.05 })).schedule;
console.log(schedule.status, typeof Model);

export const comparison = async (): Promise<Comparison> => (await compare(source, { workers: 1 })).comparison;
export function misuses(): void {
  // @ts-expect-error: no such network
  solve(source, { network: 'hvdc' });
  // @ts-expect-error: the core has no workers
  solveHere(source, { workers: 1 });
  // @ts-expect-error: no such method
  new Model().nothing();
}
`;

describe('installed from npm pack', () => {
  let folder: string;
  let project: string;
  beforeAll(() => {
    folder = mkdtempSync(join(tmpdir(), 'heatline-'));
    project = installPacked(folder);
  });
  afterAll(() => rmSync(folder, { recursive: true, force: true }));

  it('solves five-bus on worker threads', () => expectSolveWithWorkers(project));

  it("runs the manual's cut strategy from a module", () => {
    const example = /^```js\n(.*?)^```/ms.exec(readFileSync('docs/cut-strategies.md', 'utf8'))[1];
    expect(example.trimEnd().split('\n').length).toBeLessThanOrEqual(30);
    writeFileSync(join(project, 'smoothed.js'), example);
    const flags = ['--network', 'dc', '--workers', '2', '--cuts', './smoothed.js', '--json'];
    const { status, cost, lowerBound, options } = JSON.parse(installedHeatline(project, 'solve', 'five-bus', ...flags));
    expect([status, options.cuts]).toEqual(['optimal', 'smoothed']);
    expect(cost).toBeGreaterThan(8679);
    expect(lowerBound).toBeLessThan(8680);
  });

  it('comes without BullMQ, and --queue says what to install', async () => {
    const url = `redis://127.0.0.1:${await freePort()}`;
    for (const command of [['solve', 'five-bus'], ['worker']]) {
      const run = () => installedHeatline(project, ...command, '--queue', url);
      expect(run).toThrow(/failed: 2\s+error: .*npm install bullmq ioredis/);
    }
  });

  it('gives a TypeScript program the types and the code of all three entry points', () => {
    writeFileSync(join(project, 'consumer.ts'), CONSUMER);
    const options = ['--strict', '--module', 'nodenext', '--target', 'es2023', '--skipLibCheck', 'false'];
    runIn(project, resolve('node_modules/.bin/tsc'), ...options, 'consumer.ts');
    expect(runIn(project, process.execPath, 'consumer.js')).toBe('optimal function\n');
  });
});

describe('installed from a local git URL', () => {
  it('solves five-bus on worker threads', () => expectSolveWithWorkers(installFromGit(scratchFolder())));
});
