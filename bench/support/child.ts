import { spawn } from 'node:child_process';
import { readFileSync } from 'node:fs';

export interface ChildOptions {
  /** The child is killed after this long. */
  readonly timeLimitSeconds: number;
  readonly cwd?: string;
  readonly env?: Record<string, string>;
  /** Called with each line of standard output. A number that it returns is a new time limit, counted from then. */
  readonly onLine?: (line: string) => number | undefined;
}

export interface ChildRun {
  /** Null where a signal ended the child. */
  readonly exitCode: number | null;
  readonly timedOut: boolean;
  readonly stdout: string;
  readonly stderr: string;
  readonly wallSeconds: number;
  /** Peak resident memory with all threads, as last seen before the child ended. Null where there is no /proc. */
  readonly peakMegabytes: number | null;
  /** Of all threads, as last seen too. */
  readonly cpuSeconds: number | null;
}

const MEMORY_POLL_MS = 20;

const TICKS_PER_SECOND = 100;

function usageOf(pid: number | undefined): Pick<ChildRun, 'peakMegabytes' | 'cpuSeconds'> | null {
  try {
    const match = /VmHWM:\s+(\d+) kB/.exec(readFileSync(`/proc/${pid}/status`, 'utf8'));
    // proc(5): utime and stime are the 12th and 13th fields after the command's name.
    const [user, system] = readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ')[1].split(' ').slice(11).map(Number);
    return match && { peakMegabytes: Number(match[1]) / 1024, cpuSeconds: (user + system) / TICKS_PER_SECOND };
  } catch {
    return null;
  }
}

/** Runs a program to its end or to the time limit. Rejects only where it cannot be started. */
export function runChild(command: string, args: readonly string[], options: ChildOptions): Promise<ChildRun> {
  return new Promise((resolve, reject) => {
    const startMs = performance.now();
    const env = { ...process.env, ...options.env };
    const child = spawn(command, args, { cwd: options.cwd, env, stdio: ['ignore', 'pipe', 'pipe'] });
    let stdout = '';
    let stderr = '';
    let unfinishedLine = '';
    let timedOut = false;
    let usage: Pick<ChildRun, 'peakMegabytes' | 'cpuSeconds'> = { peakMegabytes: null, cpuSeconds: null };
    let killer: NodeJS.Timeout | undefined;

    const killAfter = (seconds: number): void => {
      clearTimeout(killer);
      killer = setTimeout(() => {
        timedOut = true;
        child.kill('SIGKILL');
      }, seconds * 1000);
    };
    const poller = setInterval(() => {
      usage = usageOf(child.pid) ?? usage;
    }, MEMORY_POLL_MS);
    const stopTimers = (): void => {
      clearTimeout(killer);
      clearInterval(poller);
    };

    killAfter(options.timeLimitSeconds);
    child.stdout.setEncoding('utf8').on('data', (chunk: string) => {
      stdout += chunk;
      if (!options.onLine) return;
      const lines = (unfinishedLine + chunk).split('\n');
      unfinishedLine = lines.pop() ?? '';
      for (const line of lines) {
        const seconds = options.onLine(line);
        if (seconds !== undefined) killAfter(seconds);
      }
    });
    child.stderr.setEncoding('utf8').on('data', (chunk: string) => {
      stderr += chunk;
    });
    child.on('error', (error) => {
      stopTimers();
      reject(error);
    });
    child.on('close', (exitCode) => {
      stopTimers();
      resolve({ exitCode, timedOut, stdout, stderr, wallSeconds: (performance.now() - startMs) / 1000, ...usage });
    });
  });
}
