import { execFile, execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { InputError, solve } from '../../src/api/index.ts';
import { solveWith } from '../../src/api/solve-with.ts';
import { inlineExecutor } from '../../src/security/executors/inline.ts';
import { parseAddress } from '../../src/security/executors/queue/address.ts';
import { queueExecutors } from '../../src/security/executors/queue/queue-executor.ts';
import { CLI, scratchFolder } from '../support/cli.ts';
import { findProgram } from '../support/find-program.ts';
import { fiveBusEvening } from '../support/five-bus-evening.ts';
import { freePort, hasRedis, startRedis, startWorker } from '../support/redis.ts';

const PASSWORD = 'open/sesame@1';
const login = `:${encodeURIComponent(PASSWORD)}@`;

async function untilTestEnds(starting) {
  const started = await starting;
  onTestFinished(() => started.stop());
  return started;
}

function heatline(args, env = process.env) {
  return new Promise((resolve) =>
    execFile(process.execPath, [CLI, ...args], { env }, (error, stdout, stderr) =>
      resolve({ code: error?.code ?? 0, stdout, stderr }),
    ),
  );
}

test('a URL gives its parts, and is shown without the password', () => {
  expect(parseAddress(`rediss://ann${login}redis.example/3`)).toEqual({
    shown: 'rediss://redis.example:6379/3',
    options: {
      host: 'redis.example',
      port: 6379,
      db: 3,
      username: 'ann',
      password: PASSWORD,
      tls: { servername: 'redis.example' },
    },
  });
  expect(parseAddress('redis://[::1]:7000').options).toMatchObject({ host: '::1', port: 7000, db: 0 });
});

test.each(['sesame', 'http://:sesame@a', 'redis://:se/sesame@a', 'redis://u:1#sesame@a', 'redis://:sesame%@a'])(
  '%s is refused, and not repeated',
  (url) => {
    expect(() => parseAddress(url)).toThrow(InputError);
    expect(() => parseAddress(url)).not.toThrow(/sesame/);
  },
);

test('with no Redis, or a mistyped flag, the message is clear and has no password', async () => {
  const port = await freePort();
  const url = `redis://${login}127.0.0.1:${port}`;
  const noRedis = `cannot use Redis at redis://127.0.0.1:${port}: connect ECONNREFUSED 127.0.0.1:${port}`;
  await expect(solve(fiveBusEvening(), { queue: url })).rejects.toThrow(noRedis);
  expect(await heatline(['worker', '--queue', url])).toEqual({ code: 2, stdout: '', stderr: `error: ${noRedis}\n` });
  expect((await heatline(['solve', 'five-bus', `--queu=${url}`])).stderr).toMatch(/--queu=redis:\/\/\*\*\*@127/);
});

describe.skipIf(!hasRedis)('on a Redis with a password', () => {
  test('a wrong password, no worker and a worker of another version are each named', async () => {
    const port = await freePort();
    await untilTestEnds(startRedis(port, '--requirepass', PASSWORD));
    const url = `redis://${login}127.0.0.1:${port}`;
    const worker = await untilTestEnds(startWorker(url));
    const source = fiveBusEvening();
    const otherVersion = await queueExecutors(url, '0.0.0-other');
    const failures = await Promise.all(
      [
        solve(source, { queue: url.replace('open', 'shut') }),
        solve(source, { queue: `${url}/1` }),
        solveWith(source, { network: 'dc' }, otherVersion),
      ].map((solving) => solving.catch((error) => error)),
    );
    for (const failure of failures) expect(failure).toBeInstanceOf(InputError);
    expect(failures[0].message).toMatch(/cannot use Redis at .*WRONGPASS/);
    expect(failures[1].message).toMatch(/no worker answers at .*heatline worker --queue/);
    expect(failures[2].message).toMatch(/refuse jobs from 0\.0\.0-other/);
    expect(worker.output()).toMatch(/refused, since it runs Heatline 0\.0\.0-other/);
    expect(failures.join() + worker.output()).not.toMatch(/sesame/);
  });

  test.skipIf(!findProgram('openssl'))('TLS works, and an unknown certificate is refused', async () => {
    const folder = scratchFolder();
    const [key, certificate, casePath] = ['key.pem', 'certificate.pem', 'case.json'].map((name) => join(folder, name));
    const request = 'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -subj /CN=test -addext';
    const made = [...request.split(' '), 'subjectAltName=IP:127.0.0.1', '-keyout', key, '-out', certificate];
    execFileSync('openssl', made, { stdio: 'ignore' });
    const port = await freePort();
    const tls = ['--tls-port', `${port}`, '--tls-cert-file', certificate, '--tls-key-file', key];
    await untilTestEnds(startRedis(0, ...tls, '--tls-auth-clients', 'no', '--requirepass', PASSWORD));
    const url = `rediss://${login}127.0.0.1:${port}/2`;
    const source = fiveBusEvening();
    await expect(solve(source, { queue: url })).rejects.toThrow(/self-signed certificate/);

    const trusting = { ...process.env, NODE_EXTRA_CA_CERTS: certificate };
    const worker = await untilTestEnds(startWorker(url, 2, trusting));
    writeFileSync(casePath, JSON.stringify(source));
    const run = await heatline(['solve', casePath, '--network', 'dc', '--queue', url, '--json'], trusting);
    const local = await solveWith(source, { network: 'dc' }, inlineExecutor);
    expect(run.code).toBe(0);
    expect(JSON.parse(run.stdout).cost).toBeCloseTo(local.schedule.cost, 2);
    expect(run.stdout + run.stderr + worker.output()).not.toMatch(/sesame/);
  });
});
