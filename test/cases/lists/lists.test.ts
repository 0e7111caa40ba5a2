import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { sortFiles } from '../../../src/cases/assembly/sort-files.ts';
import { loadCase } from '../../../src/cases/load-case.ts';
import { heatline, scratchFolder } from '../../support/cli.ts';
import { hasSharedData, sharedPath } from '../../support/shared-data.ts';
import { save } from '../inputs/support.ts';

const fixture = (name) => `test/cases/lists/fixtures/${name}`;
const RING = fixture('ring.json');
const RAW = 'test/cases/readers/fixtures/four-bus-33.raw';
const MATPOWER = 'test/cases/readers/fixtures/three-bus.m';
const WINDINGS = ['2-3-4-1-w1', '2-3-4-1-w2', '2-3-4-1-w3'];

const withList = (network, text) => loadCase(network, { contingencies: save('list.txt', text) }, { costs: false });
const outagesOf = ({ case: loaded }) => loaded.contingencies.map(({ islands: _, ...outage }) => outage);
const monitoredIn = ({ case: loaded }) =>
  loaded.branches.filter(({ monitored }) => monitored !== false).map(({ id }) => id);
const block = (action) => `CONTINGENCY A\n${action}\nEND\n`;
const change = (row) => `define_constants;\nchgtab = [\n1 0 ${row}\n];\n`;

describe('outages', () => {
  test('from a PSS/E file, with what cannot be modelled kept apart', () => {
    const loaded = loadCase(RING, { contingencies: fixture('outages.con') });
    expect(outagesOf(loaded)).toEqual([
      { id: 'north line', branches: ['1-2-2'] },
      { id: 'tower', units: ['1-G1'], branches: ['1-2-1', '1-2-2'] },
      { id: 'BANK', branches: WINDINGS },
      { id: 'WINDING', branches: ['2-3-4-1-w2'] },
      { id: 'YARD', units: ['3-1'], branches: ['1-3-1', '2-3-4-1-w2'], dcLines: ['pole 1'] },
      { id: 'LINK', dcLines: ['pole 1'] },
    ]);
    expect(loaded.case.contingencies.every(({ islands }) => islands === 'trip')).toBe(true);
    expect(loaded.case.unmodelledContingencies).toEqual([{ id: 'SHED', reason: expect.stringContaining('load') }]);
    expect(loaded.warnings.join()).toMatch(/DISPATCH.*cannot be modelled, and is not checked: "SHED"/);
  });

  test('from sets of an area, less those to skip', () => {
    const sets = [
      'SKIP',
      '1 TO 2 CKT 2',
      'END',
      'SINGLE BRANCH IN AREA 1',
      'SINGLE MACHINE IN AREA 2',
      'SINGLE TIE FROM ZONE 1',
    ];
    const loaded = withList(RING, sets.join('\n'));
    expect(outagesOf(loaded).map(({ id }) => id)).toEqual(['1-2-1', '3-1']);
    expect(loaded.case.unmodelledContingencies).toMatchObject([{ id: 'SINGLE TIE FROM ZONE 1' }]);
  });

  test('from a change table, whose rows of one label are out together', () => {
    const loaded = loadCase(MATPOWER, { contingencies: fixture('changes.m') });
    expect(outagesOf(loaded)).toEqual([
      { id: '1', branches: ['L1', 'L3'] },
      { id: '2', units: ['G2'] },
    ]);
    expect(loaded.case.unmodelledContingencies.map(({ id }) => id)).toEqual(['5', '6']);
  });

  test('from a table', () => {
    expect(outagesOf(loadCase(RING, { contingencies: fixture('outages.csv') }))).toEqual([
      { id: 'tower', units: ['1-G1'], branches: ['1-2-1', '1-2-2'], redispatch: false },
      { id: 'small unit', units: ['3-1'] },
    ]);
  });

  test.each([
    ['id\nL3\n', { id: 'L3', branches: ['L3'] }],
    ['Contingency list\nname;type;element\n__proto__;Generator;g2\n', { id: '__proto__', units: ['G2'] }],
    ['from bus,to bus\n7.0,1\n', { id: '7.0-1', branches: ['L2'] }],
    ['name,bus,unit\nA,2,G2\n', { id: 'A', units: ['G2'] }],
    ['name,from,to,unit\nA,2,7,G1\n', { id: 'A', units: ['G1'], branches: ['L3'] }],
    ['name,bus,unit\nA,2,1\n', { id: 'A', units: ['G2'] }],
    [block('REMOVE UNIT 1 FROM BUS 2\nOPEN BRANCH FROM BUS 7 TO BUS 2'), { id: 'A', units: ['G2'], branches: ['L3'] }],
  ])('from %j', (text, outage) => {
    expect(outagesOf(withList(MATPOWER, text))).toEqual([outage]);
  });

  test('pass over equipment that is out of service, and number a repeated label', () => {
    const actions = ['REMOVE UNIT 1 FROM BUS 2', 'OPEN LINE FROM BUS 1 TO BUS 2 CKT 2\nOPEN LINE FROM BUS 3 TO BUS 2'];
    const loaded = withList(RAW, actions.map(block).join(''));
    expect(outagesOf(loaded)).toEqual([{ id: 'A#2', branches: ['2-3-1'] }]);
    expect(loaded.case.assumptions.join()).toMatch(/nothing that is in service, so the base case covers "A"/);
  });

  test.each([
    [RAW, block('OPEN BRANCH FROM BUS 1 TO BUS 2 CKT 3'), /list.txt, line 2: the network has no circuit "3" between/],
    [RAW, block('REMOVE UNIT 1 FROM BUS 1'), /line 2: the network has no unit "1" at bus 1/],
    [RAW, block('SET BUS 9 LOAD TO 0 MW'), /line 2: the network has no bus "9"/],
    [RAW, block('OPEN BRANCH FROM BUS 1 TO BUS 2 2'), /line 2: expected the end of the line/],
    [RAW, block('OPNE BRANCH FROM BUS 1 TO BUS 2'), /line 2: expected an action/],
    [RAW, 'CONTINGENCY A\nREMOVE UNIT G1 FROM BUS 1\n', /line 1: this block has no END/],
    [RAW, 'END\n', /the list has no outage/],
    [MATPOWER, change('CT_TGEN 3 GEN_STATUS CT_REP 0'), /line 3, column 13.*no unit "G3"/],
    [MATPOWER, change('11 1 1 1 0'), /line 3.*CT_TABLE: must be a code/],
    [MATPOWER, 'label,line\ntower,L1\nTower,L2\n', /line 3.*"Tower" is nearly "tower"/],
    [RING, 'from,to\n1,2\n', /line 2: 2 branches join these buses/],
    [MATPOWER, 'branch\nL1\nL9\n', /line 3, column 1.*no branch "L9"/],
    [MATPOWER, `${'COM\n'.repeat(1e6)}END\n`, /limit of 1000000 lines/],
  ])('are refused with their line (%#)', (network, text, message) => {
    expect(() => withList(network, text)).toThrow(message);
  });

  test.skipIf(!hasSharedData).each([
    ['networks/case_ACTIVSg200.m', 'networks/contab_ACTIVSg200.m', 245],
    // Of its 681 rows, 34 are of units that are out of service.
    ['networks/case_ACTIVSg500.m', 'networks/contab_ACTIVSg500.m', 647],
    ['psse/go-500.raw', 'psse/go-500.con', 377],
  ])('of %s are read', (network, list, count) => {
    const loaded = loadCase(sharedPath('data', network), { contingencies: sharedPath('data', list) }, { costs: false });
    expect([loaded.case.contingencies.length, loaded.case.unmodelledContingencies]).toEqual([count, undefined]);
  });
});

describe('monitored branches', () => {
  test('from a PSS/E file', () => {
    const loaded = loadCase(RING, { monitor: fixture('monitored.mon') });
    expect(monitoredIn(loaded)).toEqual(['1-2-2', '1-3-1', ...WINDINGS]);
    expect(loaded.warnings.join()).toMatch(/voltage records.*interface "WEST"/);
    expect(monitoredIn(loadCase(RING, { monitor: fixture('monitored.csv') }))).toEqual(['1-2-2', '1-3-1']);
  });

  test.each([
    ['MONITOR TIES FROM AREA 1 TO AREA 2', ['1-3-1']],
    ['MONITOR BRANCHES IN KV 230', ['1-2-1', '1-2-2', '1-3-1']],
    ["MONITOR BRANCHES IN SUBSYSTEM 'EAST'", ['1-2-1', '1-2-2', '1-3-1', ...WINDINGS]],
    ['line,monitored\n1-2-1,no\n1-2-2,no', ['1-3-1', ...WINDINGS]],
  ])('from %j', (text, ids) => {
    expect(monitoredIn(loadCase(RING, { monitor: save('list.txt', text) }))).toEqual(ids);
  });

  test('are never none', () => {
    const monitor = save('list.mon', 'MONITOR VOLTAGE RANGE BUS 1 0.9 1.1\nEND\n');
    expect(() => loadCase(RING, { monitor })).toThrow(/no branch in service is monitored/);
  });
});

test('an import tells the lists among its files', () => {
  const [contingencies, monitor] = [fixture('changes.m'), fixture('monitored.mon')];
  expect(sortFiles([contingencies, monitor, MATPOWER], {})).toMatchObject({
    network: MATPOWER,
    options: { contingencies, monitor },
  });
});

test('an import stores a list, the verdict counts what is not checked, and a set replaces both', () => {
  const stored = join(scratchFolder(), 'case.json');
  const list = save('list.con', block('OPEN LINE FROM BUS 1 TO BUS 3') + block('REMOVE LOAD 1 FROM BUS 4'));
  expect(heatline('import', RING, '--contingencies', list, '-o', stored).code).toBe(0);
  const { stdout } = heatline('solve', stored, '--network', 'dc', '--workers', '0');
  expect(stdout.replace(/\s+/g, ' ')).toMatch(
    /1 outage,.*Secure.*Not checked: 1 listed outage that cannot be modelled/,
  );
  expect(loadCase(stored, { contingencies: 'n-1' }).case).not.toHaveProperty('unmodelledContingencies');
  expect(() => loadCase(stored, { contingencies: 'n-2' })).toThrow(/no such file, and the sets are/);
});
