// The queue against the local pool on ieee118, and what more cores would give. docs/many-machines.md lists the flags.
import { readFileSync } from 'node:fs';
import { parseArgs } from 'node:util';
import manifest from '../package.json' with { type: 'json' };
import type { Progress } from '../src/api/index.ts';
import { WORKER_URL } from '../src/api/solve.ts';
import { solveWith } from '../src/api/solve-with.ts';
import type { Batch, ExecutorFactory, Subject } from '../src/security/executors/executor.ts';
import { poolExecutor } from '../src/security/executors/pool.ts';
import { queueExecutors } from '../src/security/executors/queue/queue-executor.ts';
import { freePort, startRedis, startWorker } from '../test/support/redis.ts';
import { sharedPath } from '../test/support/shared-data.ts';
import { built } from './support/built.ts';
import { markdownTable, threeDigits } from './support/table.ts';

/** Two threads in the pool, and two worker processes with one thread each. */
const CORES = 2;
const MOST_RATIO = 1.3;
/** With a wide gap the solve comes to its outages in few passes. */
const RECORDING_GAP = 0.3;
const PROJECTED_CORES = [CORES, 16, 128];

const { values: flags } = parseArgs({
  options: {
    parts: { type: 'string', default: 'dc,lpac' },
    batches: { type: 'string', default: '2' },
    every: { type: 'string', default: '24' },
    trace: { type: 'string' },
  },
});
const source = built.loadCase(sharedPath('cases', 'ieee118.json')).case;
const localPool: ExecutorFactory = (subject) => poolExecutor(subject, CORES, WORKER_URL);

function verdict(met: boolean, words: string): void {
  console.log(`${met ? 'met' : 'MISSED'}: ${words}\n`);
  if (!met) process.exitCode = 1;
}

/**
 * Amdahl's law, pass by pass. `serialShare` of the subproblem phase is the solve's own thread, sending and reading.
 * At best the checked states cost the same. At worst the violated ones and the base case hold all the work.
 */
function printProjection(title: string, trace: readonly Progress[], serialShare: number): void {
  const last = trace[trace.length - 1];
  const serialSeconds = last.seconds - (1 - serialShare) * last.subproblemSeconds;
  const parallelSeconds = (cores: number, busyStates: (pass: Progress) => number): number =>
    trace.reduce((sum, pass, at) => {
      const seconds = (1 - serialShare) * (pass.subproblemSeconds - (trace[at - 1]?.subproblemSeconds ?? 0));
      const states = Math.max(1, busyStates(pass));
      return sum + (seconds * Math.ceil(states / cores)) / Math.ceil(states / CORES);
    }, 0);
  const atBest = ({ checkedStates }: Progress): number => checkedStates;
  const atWorst = ({ checkedStates, violatedStates }: Progress): number => Math.min(checkedStates, violatedStates + 1);
  const rows = PROJECTED_CORES.map((cores) => {
    const seconds = [atBest, atWorst].map((states) => serialSeconds + parallelSeconds(cores, states));
    const range = (of: (each: number) => number): string => seconds.map((each) => threeDigits(of(each))).join(' to ');
    return [cores, range((each) => each), range((each) => last.seconds / each), range((each) => serialSeconds / each)];
  });
  let cores = 1;
  while (cores < 4096 && parallelSeconds(cores, atBest) > serialSeconds) cores++;
  console.log(`${title}: ${last.pass} passes, ${threeDigits(last.masterSeconds)} s in the master`);
  console.log(markdownTable(['cores', 'seconds', 'speed-up', 'serial share'], rows));
  console.log(`The serial part is the larger from ${cores} cores on, at best.\n`);
}

async function compareUnderDc(queue: string): Promise<void> {
  const local = await built.solve(source, { network: 'dc', workers: CORES });
  const remote = await built.solve(source, { network: 'dc', queue });
  const rows = Object.entries({ pool: local, queue: remote }).map(([name, { schedule, history }]) => [
    name,
    schedule.status,
    schedule.cost?.toFixed(0) ?? '',
    schedule.lowerBound?.toFixed(0) ?? '',
    schedule.passes,
    threeDigits(history[history.length - 1].subproblemSeconds),
  ]);
  console.log(markdownTable(['dc', 'status', 'cost', 'bound', 'passes', 'subproblem seconds'], rows));
  const difference = Math.abs((remote.schedule.cost ?? Number.NaN) / (local.schedule.cost ?? Number.NaN) - 1);
  const agrees = remote.schedule.status === 'optimal' && difference <= local.schedule.options.gap;
  verdict(agrees, `the costs agree within the gap (${difference.toExponential(1)} apart)`);
  printProjection('dc, from the trace on the queue', remote.history, 0);
}

/** The first batches of a solve, not counting those of the base case alone, and its trace until then. */
async function recordLpac(): Promise<{ subject: Subject; batches: Batch[]; trace: readonly Progress[] }> {
  const batches: Batch[] = [];
  const subjects: Subject[] = [];
  const enough = new AbortController();
  const contingencies = source.contingencies?.filter((_, at) => at % Number(flags.every) === 0);
  const { history } = await solveWith(
    { ...source, contingencies },
    { network: 'lpac', gap: RECORDING_GAP, signal: enough.signal },
    (subject, pause) => {
      const pool = localPool(subject, pause);
      subjects.push(subject);
      const check: typeof pool.check = async (batch) => {
        const outcomes = await pool.check(batch);
        batches.push(batch);
        if (batches.filter(({ tasks }) => tasks.length > 1).length === Number(flags.batches)) enough.abort();
        return outcomes;
      };
      return { check, close: () => pool.close() };
    },
  );
  return { subject: subjects[0], batches, trace: history };
}

/** From cold, start-up and all. `busySeconds` is what this thread did meanwhile. */
async function replay(
  createExecutor: ExecutorFactory,
  subject: Subject,
  batches: readonly Batch[],
): Promise<{ seconds: number; busySeconds: number; iterations: number }> {
  const [startMs, before] = [performance.now(), performance.eventLoopUtilization()];
  const executor = createExecutor(subject, async () => {});
  let iterations = 0;
  for (const batch of batches) for (const each of await executor.check(batch)) iterations += each.simplexIterations;
  const seconds = (performance.now() - startMs) / 1000;
  const busySeconds = performance.eventLoopUtilization(before).active / 1000;
  await executor.close();
  return { seconds, busySeconds, iterations };
}

async function compareUnderLpac(queue: string): Promise<void> {
  const { subject, batches, trace } = await recordLpac();
  console.log(`lpac batches of ${batches.map(({ tasks }) => tasks.length).join(', ')} states`);
  // The base case alone runs on one core either way, and only the last such batch is needed to warm it.
  batches.splice(0, Math.max(0, batches.findIndex(({ tasks }) => tasks.length > 1) - 1));
  const local = await replay(localPool, subject, batches);
  const remote = await replay(await queueExecutors(queue, manifest.version), subject, batches);
  const rows = Object.entries({ pool: local, queue: remote }).map(([name, { seconds, busySeconds, iterations }]) => [
    name,
    threeDigits(seconds),
    threeDigits(busySeconds),
    iterations,
  ]);
  console.log(markdownTable(['lpac', 'seconds', "in the solve's thread", 'simplex iterations'], rows));
  const ratio = remote.seconds / local.seconds;
  verdict(ratio <= MOST_RATIO, `the queue takes at most ${MOST_RATIO} times the pool's time (${ratio.toFixed(2)})`);
  printProjection('lpac, these batches alone', trace, remote.busySeconds / remote.seconds);
}

if (flags.trace) {
  const lines = readFileSync(flags.trace, 'utf8').trimEnd().split('\n');
  printProjection(
    flags.trace,
    lines.map((line) => JSON.parse(line)),
    0,
  );
} else {
  const port = await freePort();
  const queue = `redis://127.0.0.1:${port}`;
  const server = await startRedis(port);
  const workers = await Promise.all(Array.from({ length: CORES }, () => startWorker(queue)));
  try {
    if (flags.parts.includes('dc')) await compareUnderDc(queue);
    if (flags.parts.includes('lpac')) await compareUnderLpac(queue);
  } finally {
    await Promise.all([...workers, server].map((each) => each.stop()));
  }
}
