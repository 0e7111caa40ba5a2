import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { describe, expect, test } from 'vitest';
import { sortFiles } from '../../src/cases/assembly/sort-files.ts';
import { loadCase } from '../../src/cases/load-case.ts';
import { csvLine } from '../../src/cli/csv.ts';
import { epw, network, nsrdb, plainWeather, pvgis, save, tmy3 } from '../cases/inputs/support.ts';
import { heatline, scratchFolder } from '../support/cli.ts';

const MATPOWER = `function mpc = pair
mpc.version = '2';
mpc.baseMVA = 100;
mpc.bus = [1 3 0 0 0 0 1 1 0 138 1 1.1 0.9; 2 1 90 10 0 0 1 1 0 138 1 1.1 0.9];
%\tbus\tPg\tQg\tQmax\tQmin\tVg\tmBase\tstatus\tPmax\tPmin
mpc.gen = [1 90 0 50 -50 1 100 1 200 0];
mpc.branch = [1 2 0.01 0.1 0 175 0 0 0 0 1 -360 360];
`;

test('text that a spreadsheet would run stays text, and numbers stay numbers', () => {
  expect(csvLine(['=1+1', '+a', '-b', '@c', ' =d', 'x,"y"', -1.5, null, Infinity])).toBe(
    `'=1+1,'+a,'-b,'@c,' =d,"x,""y""",-1.5,,\n`,
  );
});

describe('import', () => {
  test('tells files apart by content, and writes the case that the flags would give', () => {
    const folder = scratchFolder();
    const contents = ['id,cost_per_mwh\nG1,25', plainWeather(), MATPOWER, 'id,bearing\nL1,45', 'hour,2\n0,50\n1,80'];
    const files = contents.map((content, at) => save(`${at}.txt`, content, folder));
    const output = join(folder, 'case.json');
    const { code, stderr } = heatline('import', ...files, '--contingencies', 'n-1', '-o', output);
    expect([code, stderr]).toEqual([
      0,
      expect.stringMatching(/assumed: Conductors: guessed[\s\S]*2 periods, 2 contingencies/),
    ]);
    const [units, weather, grid, lines, load] = files;
    const { contingencies, ...written } = loadCase(output).case;
    expect(written).toEqual(loadCase(grid, { units, weather, lines, load }).case);
    expect(contingencies.map(({ id }) => id)).toEqual(['G1', 'L1']);
  });

  test('knows each kind of weather file, and refuses two networks', () => {
    const weather = [epw(), tmy3(), nsrdb(), pvgis()].map((text) => save('file', text));
    expect(sortFiles([...weather, 'five-bus'], {})).toMatchObject({ network: 'five-bus', options: { weather } });
    expect(() => sortFiles(['five-bus', save('notes.txt', 'hello')], {})).toThrow(/only one can be the network/);
  });

  test('a network with no costs asks for them', () => {
    expect(() => loadCase(save('pair.m', MATPOWER))).toThrow(/has no costs.*--units.*"G1"/);
  });

  test('does not write over an input', () => {
    const grid = save('pair.m', MATPOWER);
    expect(heatline('import', grid, '-o', grid)).toMatchObject({
      code: 2,
      stderr: expect.stringMatching(/also an input/),
    });
    expect(readFileSync(grid, 'utf8')).toBe(MATPOWER);
  });
});

describe('rate', () => {
  test('a case, as CSV', () => {
    const grid = network();
    grid.branches[0].id = '=A';
    const weather = save('\x1b[2J.csv', plainWeather().replace('time', 'time,\x1b[1m').replace(/:00,/g, ':00,x,'));
    const { stdout, stderr } = heatline(
      'rate',
      save('grid.json', JSON.stringify(grid)),
      '--weather',
      `site=${weather}`,
    );
    const rows = parse(stdout, { columns: true });
    expect(rows).toHaveLength(4 * 24);
    expect(rows[5]).toMatchObject({ branch: "'=A", hour: '5', air_temperature_c: '15.5', static_mva: '175' });
    expect(Number(rows[5].ampacity_mva)).toBeGreaterThan(Number(rows[5].ambient_mva));
    expect([rows[48].ampacity_mva, rows[72].ampacity_mva]).toEqual(['', '400']);
    expect(stderr).not.toContain('\x1b');
  });

  test("one conductor, as JSON, in the catalogue's weather", () => {
    const weather = save(
      'w.csv',
      'time,temp_c,wind (ft/s),wind_angle,ghi\n2024-07-10 12:00,25,2,90,1030\n2024-07-10 13:00,25,2,90,1030',
    );
    const { stdout } = heatline(
      'rate',
      '--conductor',
      'Drake',
      '--bundle',
      '2',
      '--kv',
      '230',
      '--weather',
      weather,
      '--json',
    );
    const { ratings } = JSON.parse(stdout);
    expect(ratings.map(({ time }) => time)).toEqual(['2024-07-10 12:00', '2024-07-10 13:00']);
    expect(ratings[0].ampacityA / (2 * 907)).toBeCloseTo(1, 2);
    expect(ratings[0].ampacityMva / 722.6).toBeCloseTo(1, 2);
  });

  test('with nothing to rate', () => {
    expect(heatline('rate')).toMatchObject({ code: 2, stderr: expect.stringMatching(/give a case, or --conductor/) });
  });
});
