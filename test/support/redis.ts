import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { type AddressInfo, createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { findProgram } from './find-program.ts';

export const hasRedis = findProgram('redis-server') !== undefined;

export interface Started {
  /** All that it has printed so far. */
  output(): string;
  stop(signal?: NodeJS.Signals): Promise<void>;
}

export async function until(condition: () => boolean | Promise<boolean>): Promise<void> {
  for (let tries = 0; !(await condition()); tries++) {
    if (tries === 6000) throw new Error(`never true: ${condition}`);
    await sleep(10);
  }
}

async function start(program: string, args: string[], ready: RegExp, env = process.env): Promise<Started> {
  const child = spawn(program, args, { env });
  let output = '';
  for (const stream of [child.stdout, child.stderr])
    stream.on('data', (text) => {
      output += text;
    });
  const exited = once(child, 'close');
  const kill = (): boolean => child.kill('SIGKILL');
  process.once('exit', kill);
  await until(() => ready.test(output) || child.exitCode !== null);
  if (child.exitCode !== null) throw new Error(`${program} did not start:\n${output}`);
  return {
    output: () => output,
    async stop(signal = 'SIGKILL'): Promise<void> {
      process.off('exit', kill);
      child.kill(signal);
      await exited;
    },
  };
}

export async function freePort(): Promise<number> {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}

/** A Redis on the loopback address that saves nothing. */
export async function startRedis(port: number, ...more: string[]): Promise<Started> {
  const folder = mkdtempSync(join(tmpdir(), 'heatline-redis-'));
  const args = ['--port', `${port}`, '--bind', '127.0.0.1', '--save', '', '--dir', folder, ...more];
  const server = await start('redis-server', args, /Ready to accept/);
  return { ...server, stop: (signal) => server.stop(signal).finally(() => rmSync(folder, { recursive: true })) };
}

/** `heatline worker` from dist/. */
export function startWorker(url: string, threads = 1, env = process.env): Promise<Started> {
  const args = [resolve('dist/cli.js'), 'worker', '--queue', url, '--workers', `${threads}`];
  return start(process.execPath, args, /is ready/, env);
}
