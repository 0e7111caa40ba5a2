import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { auditSchedule } from '../../src/audit/check/audit.ts';
import { certificateLines, readCertificateFile } from '../../src/cases/certificate-file.ts';
import { readScheduleFile } from '../../src/cases/schedule-file.ts';
import { InputError } from '../../src/model/input-error.ts';
import { scratchFolder } from '../support/cli.ts';
import { secureRun } from './fixture.ts';

const { grid, decisions, certificate, options } = secureRun('ac');
const text = [...certificateLines(certificate)].join('');
const points = text
  .trim()
  .split('\n')
  .map((line) => JSON.parse(line));

function saved(content: string | Buffer): string {
  const path = join(scratchFolder(), 'file');
  writeFileSync(path, content);
  return path;
}

describe('a certificate file', () => {
  it('still proves security once written and read', () => {
    expect(Object.keys(points[0])).toEqual(['contingency', 'period', 'unitMw', 'unitMvar', 'voltagePu', 'angleDeg']);
    expect(auditSchedule(grid, decisions, readCertificateFile(saved(text)), options).violations).toEqual([]);
  });

  it.each([
    ['a byte-order mark and CRLF', `\uFEFF${text.replaceAll('\n', '\r\n')}`],
    ['CR alone', text.replaceAll('\n', '\r')],
    ['empty lines and no last newline', `\n${text.replaceAll('\n', '\n \n').trimEnd()}`],
    ['UTF-16', Buffer.from(`\uFEFF${text}`, 'utf16le')],
    ['gzip', gzipSync(text)],
    [
      'lines that span the pieces that are read',
      text.replaceAll('{', `{${' '.repeat(300_000)}`).replace('{', `{${' '.repeat(2_500_000)}`),
    ],
  ])('reads the same with %s', (_, content) => {
    expect([...readCertificateFile(saved(content))]).toEqual(points);
  });

  it.each([
    ['a line cut short', text.slice(0, -20), /line 12: malformed JSON/],
    ['NaN', text.replace('"unitMw":[', '"unitMw":[NaN,'), /line 1: malformed JSON: it has no NaN/],
    ['a list of points', JSON.stringify(points), /line 1: expected an operating point, but found a list/],
    ['a missing key', text.replace('"angleDeg"', '"angles"'), /line 1: "angleDeg" is required/],
    ['a number as text', `\n${text.replace('"unitMw":[', '"unitMw":["1",')}`, /line 2: "unitMw" must hold numbers/],
    ['a fractional period', text.replace('"period":1', '"period":1.5'), /line 2: "period" must be a whole number/],
    ['a line with no end', ' '.repeat(34 << 20), /longer than the limit of 32 MiB/],
  ])('is refused with %s', (_, content, message) => {
    const read = () => [...readCertificateFile(saved(content))];
    expect(read).toThrow(InputError);
    expect(read).toThrow(message);
  });

  it('fails the audit where a writer put null for NaN', () => {
    const read = readCertificateFile(saved(text.replace('"angleDeg":[0', '"angleDeg":[null')));
    expect(auditSchedule(grid, decisions, read, options).violations[0].message).toMatch(/null, not a finite number/);
  });
});

describe('a schedule file', () => {
  const read = (schedule: unknown) => readScheduleFile(saved(JSON.stringify(schedule, null, 1)), grid);
  const withUnit = (keys: object) => ({
    ...decisions,
    units: [decisions.units[0], { ...decisions.units[1], ...keys }],
  });

  it("takes booleans, a solver's near-binaries, another order, and keys of its own", () => {
    const { units } = withUnit({ on: [false, true, 0.9999999, -1e-9], mvar: undefined });
    expect(read({ ...decisions, units: units.toReversed(), solver: 'other' }).units).toEqual(decisions.units);
  });

  it.each([
    [
      'a missing list',
      withUnit({ reserveUpMw: undefined }),
      /line \d+, column \d+: units\[1\] \("G2"\).reserveUpMw: is required/,
    ],
    ['text for a number', withUnit({ mw: [0, '20', 50, 0] }), /mw\[1\]: must be a finite number/],
    ['another format', { ...decisions, format: 'heatline-schedule/2' }, /format: must be "heatline-schedule\/1"/],
    ['no units', { units: [] }, /no schedule to audit/],
    [
      'another horizon',
      withUnit({ on: [1] }),
      /file: the schedule is not for this case: unit "G2" has 1 values of "on"/,
    ],
    ['another branch', { ...decisions, branches: [{ id: 'zz' }] }, /the case has no branch "zz"/],
    ['another name', { ...decisions, case: 'four-bus' }, /it is for "four-bus", and this is "three-bus"/],
  ])('is refused with %s', (_, schedule, message) => {
    expect(() => read(schedule)).toThrow(message);
  });
});
