import { cpSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { loadCase, solve } from '../../../src/api/index.ts';
import { inputFiles, sortFiles } from '../../../src/cases/assembly/sort-files.ts';
import { scratchFolder } from '../../support/cli.ts';
import { hasSharedData, referenceRows, sharedPath } from '../../support/shared-data.ts';
import { save } from '../inputs/support.ts';

const PYPSA = 'test/cases/readers/fixtures/pypsa';
const RTS = 'test/cases/readers/fixtures/rts-gmlc';
const LOAD = 'timeseries_data_files/Load/load.csv';
const POINTERS = 'SourceData/timeseries_pointers.csv';

/** A copy in which each named file is written, removed (null), or has one text replaced. */
function edited(folder, edits) {
  const copy = scratchFolder();
  cpSync(folder, copy, { recursive: true });
  for (const [name, edit] of Object.entries(edits)) {
    const path = join(copy, name);
    if (edit === null) rmSync(path);
    else writeFileSync(path, typeof edit === 'string' ? edit : readFileSync(path, 'utf8').replace(...edit));
  }
  return copy;
}

const byId = (list) => Object.fromEntries(list.map((element) => [element.id, element]));
const near = (values) => values.map((value) => expect.closeTo(value, 6));
const optimum = async (folder) =>
  (await solve(loadCase(folder).case, { network: 'dc', rating: 'static', gap: 1e-7, workers: 0 })).schedule.cost;

describe('a PyPSA folder', () => {
  test('has the optimum of PyPSA 1.1.2, from bench/pypsa/optimize.py', async () => {
    expect(await optimum(PYPSA)).toBeCloseTo(261816.2073, 1);
  });

  test.skipIf(!hasSharedData)('has the reference optimum', async () => {
    const { objective } = referenceRows('pypsa.csv').find(({ folder }) => folder === 'ring-1');
    expect((await optimum(sharedPath('data', 'pypsa', 'ring-1'))) / Number(objective)).toBeCloseTo(1, 6);
  });

  test('gives the impedances of standard types that PyPSA works out, with places and routes', () => {
    const { branches, buses, start } = loadCase(PYPSA, { utcOffset: 0 }).case;
    const { 1: line, 3: cable, 'transformer 1': transformer } = byId(branches);
    const ohms = 380 ** 2 / 100;
    expect([line.rPu * ohms, line.xPu * ohms, line.bPu / ohms]).toEqual(near([1.8, 14.76, 0.0010405]));
    expect([transformer.xPu / 100, transformer.tap, transformer.ratingMva]).toEqual(near([0.0007623, 1.045, 160]));
    expect(line.route[1]).toEqual([10.5, 53]);
    expect(cable.dynamicRating).toBe(false);
    expect(buses[0]).toMatchObject({ longitudeDeg: 10, latitudeDeg: 53.5 });
    expect(start).toBe('2024-03-01T18:00+00:00');
  });

  test('is cut by --date and --hours, whether rows are counted or stamped', () => {
    const stamps = readFileSync(join(PYPSA, 'snapshots.csv'), 'utf8').match(/2024[^,]+/g);
    const stamped = edited(PYPSA, { 'loads-p_set.csv': [/^\d/gm, (row) => stamps[row]] });
    for (const folder of [PYPSA, stamped]) {
      const { buses, periods } = loadCase(folder, { date: '03-02', hours: 4 }).case;
      expect([periods, byId(buses).south.loadMw]).toEqual([2, [185, 225]]);
    }
    expect(loadCase(PYPSA, { date: '03-02', hours: 48 }, { endsWithSeries: true }).case.periods).toBe(3);
  });

  test('gives the same loads as a spreadsheet saves them, and names an empty cell', () => {
    const rows = ['410,0;120', '520;165', '330;90', '150;40', '190;55', ';140'].map(
      (cells, row) => `${cells};${row};ok`,
    );
    const saved = ['Loads', 'CITY;Farms;;Remarks', ...rows].join('\r\n');
    const { case: loaded, warnings } = loadCase(edited(PYPSA, { 'loads-p_set.csv': saved }));
    expect(byId(loaded.buses).south.loadMw).toEqual([445, 555, 365, 185, 225, 35]);
    expect(warnings).toContain('Empty cells of loads-p_set.csv are read as 0: "city".');
  });

  test('of one undated snapshot is a network, which --hours stretches', () => {
    const folder = scratchFolder();
    save('buses.csv', 'name\nC\n', folder);
    save('loads.csv', 'name,bus,p_set\nC,C,40\n', folder);
    save('generators.csv', 'name,bus,p_nom_extendable,p_nom_opt\n__proto__,C,True,75\n', folder);
    expect(loadCase(folder).case).toMatchObject({ periods: 1, buses: [{ loadMw: 40 }], units: [{ maxMw: 75 }] });
    expect(loadCase(folder, { hours: 3 }).case.periods).toBe(3);
  });

  test('starts ramps from the merit order where it gives no output, and says so', () => {
    const { case: loaded, warnings } = loadCase(edited(PYPSA, { 'generators.csv': [',130.0,', ',,'] }));
    // 565 MW of load, less 318 from plants, 20 from the river and 20 from the oil unit's minimum.
    expect(byId(loaded.units).coal.initialMw).toBeCloseTo(207);
    expect(warnings.join()).toMatch(/Ramps bind in the first period too.*"coal"/);
  });

  const store = (column, value) => ({ 'stores.csv': `name,bus,e_nom,${column}\ncells,tank,9,${value}\n` });
  const link = (column, value) => ({ 'links.csv': `name,bus0,bus1,${column}\ntie,east,west,${value}\n` });
  test.each([
    [store('e_cyclic', 'True'), /stores.csv, line 2: "cells" cannot be modelled: its first level is free/],
    [store('e_nom_extendable', 'True'), /extendable, and has not been optimised/],
    [link('marginal_cost', 3), /it sets marginal_cost/],
    [link('bus2', 'tank'), /more than two buses/],
    [link('efficiency', 3), /efficiency is not from 0 to 1/],
    [{ 'storage_units-inflow.csv': ',pond\n0,0\n1,0\n2,4\n3,0\n4,0\n5,0\n' }, /it sets inflow/],
    [{ 'generators-marginal_cost.csv': ['import', 'gas'] }, /"gas" cannot be modelled: its marginal_cost changes/],
    [{ 'global_constraints.csv': 'name,type,constant\nCO2,primary_energy,9\n' }, /"CO2" cannot be modelled/],
    [{ 'snapshots.csv': ['04:00:00', '05:00:00'] }, /line 7, column 2.*evenly spaced/],
    [{ 'snapshots.csv': [',2.0,', ',365.0,'] }, /line 2, column 3.*weighting must be the snapshot's length/],
    [{ 'loads-p_set.csv': [/5,.*\n/, ''] }, /has 5 rows, where there are 6 snapshots/],
    [{ 'loads-p_set.csv': ['farms', 'farm'] }, /line 1, column 3.*loads.csv has no such name/],
    [{ 'loads-p_set.csv': ['\n1,', '\n4,'] }, /line 3, column 1.*expected snapshot 1/],
    [{ 'lines.csv': ['own cable', 'my cable'] }, /lines.csv, line 4, column 4.*unknown type "my cable"/],
    [{ 'lines.csv': ['9.5,1.5,60.0', '9.5,1.5,0'] }, /lines.csv, line 3: read as branches\[1\].*above 0/],
  ])('with %j is refused', (edits, message) => {
    expect(() => loadCase(edited(PYPSA, edits))).toThrow(message);
  });
});

describe('an RTS-GMLC folder', () => {
  test('gives the first day, with values worked out by hand', () => {
    const { case: loaded, warnings } = loadCase(RTS);
    const [buses, units, plants] = [loaded.buses, loaded.units, loaded.renewables].map(byId);
    expect(loaded).toMatchObject({ periods: 4, periodMinutes: 360, start: '2024-02-28T00:00-07:00' });
    expect(buses[12]).toMatchObject({ loadMw: near([75, 120, 150, 105]), loadMvar: near([15, 24, 30, 21]) });
    expect(buses[21]).toMatchObject({ loadMw: near([40, 60, 80, 50.5]), latitudeDeg: 34.7, area: '2' });
    expect(loaded.branches[0]).toMatchObject({ ratingMva: 300, emergencyRatingMva: 360, shortTermRatingMva: 400 });
    expect(units['11_STEAM']).toMatchObject({
      cost: { mw: [80, 150, 200], perHour: near([80 * 25, 80 * 25 + 70 * 19, 80 * 25 + 70 * 19 + 50 * 21]) },
      startupCosts: [0, 10, 24].map((afterHours, tier) => ({ afterHours, cost: [3050, 4050, 6050][tier] })),
      rampUpMwPerHour: 120,
      reserves: ['Spin_Up_R1'],
    });
    expect(units['21_CT']).toMatchObject({ startupCosts: [{ afterHours: 0, cost: 800 }], reserves: ['Reg_Up'] });
    expect(units['12_SYNC']).toMatchObject({ maxMw: 0, maxMvar: 100, mustRun: true });
    expect(plants['13_HYDRO']).toMatchObject({ minMw: [5, 10, 20, 8], maxMw: [5, 10, 20, 8] });
    expect(plants['12_CSP']).toEqual({ id: '12_CSP', bus: '12', maxMw: [0, 25, 40, 0], cost: 1.5 });
    expect(loaded.storage).toMatchObject([{ maxMwh: 60, initialMwh: 25, maxChargeMw: 15, chargeEfficiency: 0.9 }]);
    expect(loaded.dcLines).toMatchObject([{ minMw: -40, maxMw: 40 }]);
    expect(loaded.reserves.map(({ mw }) => mw)).toEqual([9, [1, 2, 3, 4]]);
    expect(warnings.join()).toMatch(/Downward reserves.*"Reg_Down".*inflow.*"12_CSP"/);
  });

  test('is cut across midnight, and even one period is not stretched', () => {
    const { case: loaded, warnings } = loadCase(join(RTS, 'SourceData'), { date: '2024-02-28T18:00', hours: 18 });
    expect([loaded.reserves[1].mw, loaded.renewables[0].maxMw]).toEqual([
      [4, 5, 6],
      [60, 80, 35],
    ]);
    expect(warnings.join()).not.toMatch(/--date/);
    expect(loadCase(RTS, { date: '02-29', hours: 6 }).case.buses[3].loadMw).toBeCloseTo(44);
  });

  test('is the network among the files of an import, and no output may replace its tables', () => {
    expect(sortFiles([RTS], {}).network).toBe(RTS);
    expect(inputFiles(RTS, {}).filter((path) => /(load|gen)\.csv$/.test(path))).toHaveLength(2);
  });

  test.each([
    [{}, { date: '03-01' }, /no period that starts on 03-01: its series run from 2024-02-28 00:00 to 2024-03-01/],
    [{}, { date: '02-29', hours: 30 }, /has only 24 hours from that start/],
    [{}, { hours: 7 }, /no whole number of the 360-minute periods/],
    [{ [LOAD]: [/2024,2,28,2.*\n/, ''] }, {}, /load.csv, line 3: expected the row for 2024-02-28 06:00/],
    [{ [LOAD]: ['160', ''] }, {}, /load.csv, line 3, column 5.*a number is needed/],
    [{ [POINTERS]: ['21_WIND', '21_WINE'] }, {}, /pointers.csv, line 4: the system has no "21_WINE"/],
    [{ [POINTERS]: ['../', '../../'] }, {}, /line 2, column 6.*has no such file/],
    [{ 'SourceData/gen.csv': ['0.75,1,', '0.75,,'] }, {}, /line 2, column 23.*ends below PMax/],
    [{ 'SourceData/gen.csv': null }, {}, /there is no gen.csv/],
    [{ 'SourceData/gen.csv': ['9000,10000', '9000,5000'] }, {}, /gen.csv, line 2: .*not convex/],
  ])('with %j and %j is refused', (edits, options, message) => {
    expect(() => loadCase(edited(RTS, edits), options)).toThrow(message);
  });

  test.skipIf(!hasSharedData)('as published has the area loads of its series', () => {
    const folder = sharedPath('data', 'rts-gmlc');
    const { buses, units, renewables, storage } = loadCase(folder, { date: '2020-12-31' }).case;
    const table = readFileSync(join(folder, 'timeseries_data_files/Load/DAY_AHEAD_regional_Load.csv'), 'utf8');
    const lastHour = (area) => buses.reduce((sum, bus) => sum + (bus.area === area ? (bus.loadMw?.[23] ?? 0) : 0), 0);
    expect(['1', '2', '3'].map(lastHour)).toEqual(near(table.trim().split(',').slice(-3).map(Number)));
    expect(units.length + renewables.length + storage.length).toBe(158);
  });
});

test('another folder is refused', () => {
  expect(() => loadCase(scratchFolder())).toThrow(/neither PyPSA's buses.csv nor RTS-GMLC's/);
});
