import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { solve } from '../../src/api/core.ts';
import { audit } from '../../src/api/index.ts';
import { certificateLines, readCertificateFile } from '../../src/cases/certificate-file.ts';
import { auditSummary } from '../../src/cli/terminal/audit-summary.ts';
import { scheduleSummary } from '../../src/cli/terminal/schedule-summary.ts';
import { scratchFolder } from '../support/cli.ts';
import { twoBusCase } from '../support/two-bus.ts';
import { hottestStage } from './replay.ts';
import { fiveBusNoon, withEach } from './support.ts';

const source = fiveBusNoon();

describe.each(['dc', 'lpac', 'ac'])('under %s', (network) => {
  let timed: Awaited<ReturnType<typeof solve>>;
  beforeAll(async () => {
    timed = await solve(source, { network, responseMinutes: 15, gap: 0.01 });
  });

  test('a schedule is secure in both stages, with its certificate in any order and without it', () => {
    const points = [...timed.certificate];
    expect(points.filter(({ stage }) => stage === 'immediate')).toHaveLength(30);
    const given = audit(source, timed.schedule, { certificate: points.toReversed() });
    expect([given.verdict, given.options.responseMinutes]).toEqual(['secure', 15]);
    expect(given.exposure).toEqual(timed.schedule.exposure);
    expect(audit(source, timed.schedule).verdict).toBe('secure');
  });

  test('a slower response overheats a line', () => {
    const { verdict, violations, exposure } = audit(source, timed.schedule, {
      certificate: timed.certificate,
      responseMinutes: 40,
    });
    expect(verdict).toBe('violated');
    expect(violations[0]).toMatchObject({ kind: 'temperature', stage: 'immediate', id: exposure.id });
    expect(violations[0].excess).toBeCloseTo(exposure.temperatureC - 80, 6);
  });

  test('a certificate must have the immediate stage, with no unit moved', () => {
    const lasting = [...timed.certificate].filter(({ stage }) => stage !== 'immediate');
    const missing = audit(source, timed.schedule, { certificate: lasting });
    expect([missing.verdict, missing.violations[0].kind]).toEqual(['not-shown-secure', 'certificate']);
    const relabelled = lasting.filter(({ stage }) => stage).map((point) => ({ ...point, stage: 'immediate' }));
    const { violations } = audit(source, timed.schedule, { certificate: [...lasting, ...relabelled] });
    expect(violations).toContainEqual(expect.objectContaining({ kind: 'recourse', stage: 'immediate' }));
  });
});

test('with no certificate, a schedule for instant redispatch is proven to overheat in just the outages that do', async () => {
  const solution = await solve(source, { network: 'dc' });
  const plain = audit(source, solution.schedule);
  expect([plain.verdict, plain.exposure]).toEqual(['secure', solution.schedule.exposure]);
  for (const lines of [auditSummary(source, plain), scheduleSummary(source, solution.schedule)])
    expect(lines.join(' ')).toMatch(/would take line L1 to 1\d\d\.\d °C, .* Solve with --response 15 to prevent that/);

  const { verdict, violations, states } = audit(source, solution.schedule, { responseMinutes: 15 });
  const overheating = source.contingencies.filter(
    (outage) => hottestStage({ ...source, contingencies: [outage] }, solution, 15).excessK > 0.2,
  );
  const named = new Set(violations.filter(({ stage }) => stage).map(({ contingency }) => contingency));
  expect(verdict).toBe('violated');
  expect([...named].sort()).toEqual(overheating.map(({ id }) => id));
  for (const { id } of overheating) expect(states).toContainEqual({ contingency: id, verdict: 'violated' });
});

test('after redispatch a line keeps to its least ampacity, however cool it was', async () => {
  const cold = withEach(source, 'conductors', { heatCapacityJPerMK: 20_000 });
  const { schedule, certificate } = await solve(cold, { network: 'dc' });
  const { violations } = audit(cold, schedule, { certificate, responseMinutes: 5 });
  expect(violations.map(({ message }) => message)).toContainEqual(expect.stringMatching(/after redispatch, over the/));
});

test('ratings and ramps hold from the onset', async () => {
  const { schedule } = await solve(twoBusCase(), { network: 'dc' });
  const messages = (changed) =>
    audit(changed, schedule, { responseMinutes: 15 }).violations.map(({ message }) => message);
  expect(messages(twoBusCase())).toEqual([
    'before operators respond, branch "south" carries 100 MVA, over its limit of 60 MVA',
  ]);
  const rated = withEach(twoBusCase(), 'branches', { shortTermRatingMva: 100 });
  expect(messages(rated)).toEqual([]);
  expect(messages({ ...rated, units: [rated.units[0], { ...rated.units[1], rampUpMwPerHour: 80 }] })).toEqual([
    'unit "dear": up reserve, which it must ramp in 15 minutes, is 40 MW, over the limit of 20 MW',
  ]);
});

describe('a certificate file', () => {
  test('keeps the stages, and refuses an unknown one', async () => {
    const { certificate } = await solve(twoBusCase(), { network: 'dc', responseMinutes: 15 });
    const path = join(scratchFolder(), 'points.jsonl');
    const text = [...certificateLines(certificate)].join('');
    writeFileSync(path, text);
    const stages = [undefined, undefined, 'lasting', 'lasting', 'immediate', 'immediate'];
    expect([...readCertificateFile(path)].map(({ stage }) => stage)).toEqual(stages);
    writeFileSync(path, text.replace('"lasting"', '"later"'));
    expect(() => [...readCertificateFile(path)]).toThrow('line 3: "stage" must be "immediate" or "lasting"');
  });
});
