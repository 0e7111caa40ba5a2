import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { heatline, scratchFolder } from '../support/cli.ts';
import { saveCase, twoBusCase } from '../support/two-bus.ts';

function expectRefusal({ code, stdout, stderr }, ...messages) {
  for (const message of messages) expect(stderr).toMatch(message);
  expect(stderr).not.toMatch(/^\s+at /m);
  expect({ code, stdout }).toEqual({ code: 2, stdout: '' });
}

describe('a bad case is refused with its file, place and cause', () => {
  it('malformed JSON', () => {
    const path = saveCase(scratchFolder(), '{\n  "format": "heatline-case/1"\n  "name": "x"\n}');
    expectRefusal(heatline('solve', path), path, /\b3\b/, /comma/i);
  });

  const faults = {
    'a misspelt key': [(grid) => Object.assign(grid.units[1], { reserveUpCosts: 1 }), /units\[1\]/, /"reserveUpCost"/],
    'a duplicate id': [(grid) => Object.assign(grid.branches[1], { id: 'north' }), /branches\[1\]/, /"north"/],
    'an unknown id': [(grid) => Object.assign(grid.units[0], { bus: 'wset' }), /units\[0\]/, /"wset"/],
    'a series of the wrong length': [(grid) => grid.buses[1].loadMw.push(1), /buses\[1\].*loadMw/, /\b3\b.*\b2\b/],
    'a minimum above its maximum': [(grid) => Object.assign(grid.units[0], { minMw: 300 }), /units\[0\]/, /maxMw/],
    'a cost that is not convex': [
      (grid) => Object.assign(grid.units[0], { cost: { mw: [0, 100, 200], perHour: [0, 900, 1000] } }),
      /units\[0\]/,
      /convex/,
    ],
    'zero reactance': [
      (grid) => Object.assign(grid.branches[0], { rPu: 0, xPu: 0 }),
      /branches\[0\].*xPu/,
      /zero|\b0\b/,
    ],
    'an unknown version': [
      (grid) => Object.assign(grid, { format: 'heatline-case/9' }),
      /heatline-case\/9/,
      /heatline-case\/1/,
    ],
  };
  it.each(Object.keys(faults))('%s', (name) => {
    const [spoil, ...messages] = faults[name];
    const grid = twoBusCase();
    spoil(grid);
    const path = saveCase(scratchFolder(), grid);
    expectRefusal(heatline('solve', path), path, ...messages);
  });
});

describe('a bad command line is refused', () => {
  it.each([
    ['solve five-bus --gap 0,01', /--gap.*decimal point/],
    ['solve five-bus --network acdc', /--network.*dc, lpac, ac/],
    ['solve five-bus --thermal-step 7', /thermal step.*must divide/],
    ['solve five-bus --ratng static', /Did you mean --rating/],
    ['solve five-bus --dynamic-lines L1,L9', /--dynamic-lines.*"L9"/],
    ['solve no-such-case', /no-such-case/],
    ['solv five-bus', /Did you mean solve/],
  ])('%s', (line, message) => expectRefusal(heatline(...line.split(' ')), message));
});

describe('an output that cannot be written is refused before the solve', () => {
  it.each(['--report', '--certificate', '--write-master'])('%s in a missing folder', (flag) => {
    const folder = scratchFolder();
    const trace = join(folder, 'trace.jsonl');
    expectRefusal(
      heatline('solve', 'five-bus', '--trace', trace, flag, join(folder, 'no', 'file')),
      /there is no folder/,
    );
    expect(existsSync(trace)).toBe(false);
  });

  it('the report of compare and of audit, before their inputs are read', () => {
    expectRefusal(heatline('compare', 'absent.json', '--report', scratchFolder()), /it is a folder/);
    expectRefusal(heatline('audit', 'absent.json', 'absent.json', '--report', scratchFolder()), /it is a folder/);
  });

  it('a folder under a file, the case itself, or one path twice', () => {
    const path = saveCase(scratchFolder(), twoBusCase());
    expectRefusal(heatline('solve', path, '--out', join(path, 'day')), /is not a folder/);
    expectRefusal(heatline('solve', path, '--report', path), /also an input/);
    expectRefusal(heatline('solve', path, '--report', `${path}.x`, '--trace', `${path}.x`), /--report and --trace/);
    expect(JSON.parse(readFileSync(path, 'utf8'))).toEqual(twoBusCase());
  });
});
