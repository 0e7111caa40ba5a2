import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { heatline } from '../support/cli.ts';

const folder = mkdtempSync(join(tmpdir(), 'heatline-'));
const [schedule, certificate] = [join(folder, 'schedule.json'), join(folder, 'certificate.jsonl')];

function saved(name: string, text: string): string {
  writeFileSync(join(folder, name), text);
  return join(folder, name);
}

beforeAll(() => {
  const { code, stdout } = heatline(
    'solve',
    'five-bus',
    '--network',
    'dc',
    '--workers',
    '0',
    '--json',
    '--certificate',
    certificate,
  );
  expect(code).toBe(0);
  writeFileSync(schedule, stdout);
});
afterAll(() => rmSync(folder, { recursive: true, force: true }));

describe('heatline audit', () => {
  it('passes what solve wrote, at the same cost', () => {
    const { code, stdout } = heatline('audit', 'five-bus', schedule, '--certificate', certificate, '--json');
    const { cost, peakTemperatureC } = JSON.parse(readFileSync(schedule, 'utf8'));
    expect(code).toBe(0);
    expect(JSON.parse(stdout)).toMatchObject({
      format: 'heatline-audit/1',
      verdict: 'secure',
      options: { network: 'dc' },
      cost: expect.closeTo(cost, 3),
      peakTemperatureC: expect.closeTo(peakTemperatureC, 2),
    });
  });

  it('says what happens if the wind drops', () => {
    const hours = Array.from(
      { length: 25 },
      (_, hour) => `${new Date(Date.UTC(2026, 6, 10, hour)).toISOString().slice(0, 16)},38,0.3,800`,
    );
    const weather = saved('calm.csv', ['time,air_temperature_c,wind_speed_m_s,irradiance_w_m2', ...hours].join('\n'));
    const { code, stdout } = heatline(
      'audit',
      'five-bus',
      schedule,
      '--certificate',
      certificate,
      '--weather',
      weather,
    );
    expect(code).toBe(3);
    expect(stdout).toMatch(/VIOLATED under the DC equations/);
    expect(stdout).toMatch(/line "L1" reaches [\d.]+ °C, and is over its limit of 80 °C/);
  });

  it('does not take a certificate that is cut short as proof', () => {
    const lines = readFileSync(certificate, 'utf8').split('\n');
    const { code, stdout } = heatline(
      'audit',
      'five-bus',
      schedule,
      '--certificate',
      saved('short.jsonl', lines.slice(0, 240).join('\n')),
    );
    expect(code).toBe(3);
    expect(stdout).toMatch(/NOT SHOWN SECURE.*no point for 24 of this state's 24 periods/s);
  });

  it("refuses another case's schedule, and names the mismatch", () => {
    const { code, stdout, stderr } = heatline('audit', 'five-bus-100c', schedule);
    expect({ code, stdout }).toEqual({ code: 2, stdout: '' });
    expect(stderr).toMatch(/^error: .*schedule.json.*not for this case: it is for "Five-bus system, 80 C, N-1"/);
  });
});
