import { availableParallelism } from 'node:os';
import type { Command } from 'commander';
import manifest from '../../../package.json' with { type: 'json' };
import { numberIn } from '../flags.ts';
import { MOST_WORKERS } from '../solve-flags.ts';
import { onStopSignal } from '../stop-signals.ts';
import { safeText } from '../terminal/text.ts';

interface Flags {
  readonly queue: string;
  readonly workers?: number;
}

async function run({ queue, workers }: Flags): Promise<void> {
  const { QueueWorker } = await import('../../security/executors/queue/queue-worker.ts');
  const { parseCase } = await import('../../cases/schema.ts');
  const { WORKER_URL } = await import('../../api/solve.ts');
  const { serveDays } = await import('../../api/study/queue.ts');
  const stopped = new Promise<void>((resolve) => {
    const stopListening = onStopSignal(() => {
      stopListening();
      resolve();
    });
  });
  const settings = {
    version: manifest.version,
    threads: workers ?? availableParallelism(),
    threadUrl: WORKER_URL,
    parseCase,
    log: (line: string): unknown => process.stderr.write(`${safeText(line)}\n`),
  };
  const worker = await QueueWorker.start(queue, settings);
  const stopServingDays = await serveDays(queue, settings);
  await stopped;
  await Promise.all([worker.close(), stopServingDays()]);
  // BullMQ's connections keep trying for a Redis that is gone.
  process.exit();
}

export function register(program: Command): void {
  program
    .command('worker')
    .description('work for the solves and studies on a Redis queue, until stopped')
    .requiredOption('--queue <url>', 'redis://[user:password@]host[:port][/database], or rediss:// for TLS')
    .option(
      '--workers <n>',
      'threads for each solve; by default one for each core',
      numberIn({ min: 1, max: MOST_WORKERS, integer: true }),
    )
    .action(run);
}
