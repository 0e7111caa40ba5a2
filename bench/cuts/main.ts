// Compares cut strategies over cases and seeds. docs/cut-strategies.md lists the flags.
import { mkdirSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { parseArgs } from 'node:util';
import type { Case, SolveOptions } from '../../src/api/index.ts';
import { STRATEGY_NAMES } from '../../src/benders/cuts/strategies/index.ts';
import { paper } from '../../src/benders/cuts/strategies/paper.ts';
import type { CutStrategy } from '../../src/benders/cuts/strategy.ts';
import { strategyFromFlag } from '../../src/cli/strategy-module.ts';
import { generateCase } from '../generator/generate-case.ts';
import { built } from '../support/built.ts';
import { convergencePlot } from './plot.ts';
import { type CaseRuns, passesTable, type Run, summaryTable } from './tables.ts';

/** The control for the paper's claim: its loop, normalisation, selection and ageing, with the cuts left whole. */
const paperWhole: CutStrategy = {
  ...paper,
  name: 'paper-whole',
  valid: true,
  cuts: ({ subproblems }) => subproblems.flatMap(({ duals }) => duals.map(({ cut }) => cut)),
};

const { values: flags } = parseArgs({
  options: {
    strategies: { type: 'string', default: [...STRATEGY_NAMES, paperWhole.name].join() },
    cases: { type: 'string', default: 'five-bus,16,30' },
    plain: { type: 'boolean', default: false },
    seeds: { type: 'string', default: '1,2,3' },
    periods: { type: 'string', default: '6' },
    network: { type: 'string', default: 'dc' },
    gap: { type: 'string', default: '0.005' },
    'time-limit': { type: 'string', default: '20' },
    out: { type: 'string', default: 'bench/out/cuts' },
  },
});

/** A number is the bus count of a generated case, which comes once for each seed. */
function casesOf(entry: string): [name: string, source: Case][] {
  if (!/^\d+$/.test(entry)) return [[basename(entry, '.json'), built.loadCase(entry).case]];
  return flags.seeds.split(',').map((seed) => {
    const options = { seed: Number(seed), buses: Number(entry), periods: Number(flags.periods), congestion: 0.8 };
    return [`${entry}-bus-seed-${seed}`, generateCase(options)];
  });
}

/** In one thread, so that CPU time is the measure. */
async function run(source: Case, strategy: string): Promise<Run> {
  const cuts = strategy === paperWhole.name ? paperWhole : await strategyFromFlag(strategy);
  const [before, startMs] = [process.cpuUsage(), performance.now()];
  const { schedule, history } = await built.solve(source, {
    cuts,
    heuristics: !flags.plain,
    workers: 0,
    network: flags.network as SolveOptions['network'],
    gap: Number(flags.gap),
    timeLimitSeconds: Number(flags['time-limit']),
  });
  const { user, system } = process.cpuUsage(before);
  const { status, cost, passes } = schedule;
  const timedOut = performance.now() - startMs >= 1000 * Number(flags['time-limit']);
  return { strategy, status, cost, passes, timedOut, cpuSeconds: (user + system) / 1e6, history };
}

const strategies = [...new Set(['shared', ...flags.strategies.split(',')])];
const cases = flags.cases.split(',').flatMap(casesOf);
mkdirSync(flags.out, { recursive: true });

const results: CaseRuns[] = [];
const tables = (): string => `${summaryTable(results)}\n\n${passesTable(results)}\n`;
for (const [name, source] of cases) {
  // The first strategy must not pay for compiling what this case needs of the solver.
  await run(source, 'shared');
  const runs: Run[] = [];
  for (const strategy of strategies) runs.push(await run(source, strategy));
  results.push({ name, runs });
  writeFileSync(join(flags.out, `${name}.svg`), convergencePlot({ name, runs }));
  writeFileSync(join(flags.out, 'tables.md'), tables());
  console.error(
    `${name}: ${runs.map(({ strategy, cpuSeconds }) => `${strategy} ${cpuSeconds.toFixed(2)} s`).join(', ')}`,
  );
}
console.log(`${tables()}\nThe tables, and a plot for each case, are in ${flags.out}.`);
