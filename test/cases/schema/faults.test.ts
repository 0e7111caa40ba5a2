import { describe, expect, test } from 'vitest';
import { BUNDLED_CASE_NAMES, bundledCase } from '../../../src/cases/bundled.ts';
import { readCaseText } from '../../../src/cases/readers/read-case.ts';
import { parseCase } from '../../../src/cases/schema.ts';
import { InputError } from '../../../src/model/input-error.ts';
import { branch, bus, smallCase, unit } from '../../support/small-case.ts';

const weather = { airTemperatureC: 30, windSpeedMPerS: 1, windAngleDeg: 90, irradianceWPerM2: 0 };

const [conductor] = bundledCase('five-bus').conductors;

const sound = () =>
  smallCase({
    periods: 2,
    buses: [bus('north'), bus('south', { loadMw: [10, 20] })],
    branches: [branch('tie', 'north', 'south', { conductor: 'wire', station: 'hill' })],
    units: [unit('gas', 'north', 30, { reserves: ['spin'] }), unit('oil', 'south', 90)],
    renewables: [{ id: 'wind', bus: 'south', maxMw: [5, 0] }],
    storage: [{ id: 'cell', bus: 'south', maxMwh: 4, maxChargeMw: 1, maxDischargeMw: 1 }],
    flexibleLoads: [{ id: 'pump', bus: 'south', maxMw: 3, value: 50 }],
    dcLines: [{ id: 'link', from: 'north', to: 'south', minMw: 0, maxMw: 5 }],
    reserves: [{ id: 'spin', mw: 5 }],
    conductors: [{ ...conductor, id: 'wire' }],
    stations: [{ id: 'hill', stepMinutes: 60, ...weather, airTemperatureC: [20, 21, 22] }],
    contingencies: [{ id: 'lose gas', units: ['gas'] }],
  });

/** The sound case with the value at a dotted path replaced. */
function changed(path, value) {
  const data = sound();
  const keys = path.split('.');
  keys.slice(0, -1).reduce((parent, key) => parent[key], data)[keys.at(-1)] = value;
  return data;
}

describe('a sound case', () => {
  test('comes back equal, as a copy, without its $schema', () => {
    const data = sound();
    const parsed = parseCase({ $schema: './case.schema.json', ...data });
    expect(parsed).toEqual(data);
    expect(parsed.buses[1].loadMw).not.toBe(data.buses[1].loadMw);
  });

  // biome-ignore format: a table
  test.each([
    ['branches.0.xPu', -0.05],
    ['units.0.minMw', -20],
    ['units.0.initialMw', 900],
    ['units.0.startupCosts', [{ afterHours: 0, cost: 9 }, { afterHours: 4, cost: 5 }]],
    ['units.0.cost', { mw: [0, 0.1, 0.2, 0.3], perHour: [0, 0.7, 1.4, 2.1] }],
    ['units.0.cost', { mw: [50], perHour: [400] }],
    ['units.0.commitment', [false, true]],
  ])('may have %s = %j', (path, value) => {
    expect(parseCase(changed(path, value))).toEqual(changed(path, value));
  });

  test('is bundled under its name, fresh each time', () => {
    expect(BUNDLED_CASE_NAMES).toEqual(['five-bus', 'five-bus-100c']);
    bundledCase('five-bus').buses.length = 0;
    expect(bundledCase('five-bus').buses).toHaveLength(5);
    expect(bundledCase('five-bus-100c').conductors[0].maxTemperatureC).toBe(100);
    expect(bundledCase('constructor')).toBeUndefined();
  });
});

describe('a fault is named with its place', () => {
  // biome-ignore format: a table
  test.each([
    ['format', 'heatline-case/2', 'format: unknown format version: found the text "heatline-case/2"'],
    ['format', 'heatline-schedule/1', 'format: unknown format: found'],
    ['baseMva', undefined, 'baseMva: is required, but is missing'],
    ['periods', 1.5, 'periods: must be a whole number, but is 1.5'],
    ['periods', 1e9, 'periods: must be at most 8784'],
    ['buses', [], 'buses: must not be empty'],
    ['contingencys', [], 'contingencys: unknown key. Did you mean "contingencies"?'],
    ['buses.0.LoadMW', 1, 'buses[0] ("north").LoadMW: unknown key. Did you mean "loadMw"?'],
    ['branches.0.rating', 1, 'Did you mean "ratingMva"?'],
    ['flexibleLoads.0.colour', 1, 'unknown key. The keys are id, bus, maxMw, value'],
    ['units.0.cost', { quadratic: 0, liner: 1, fixed: 0 }, 'cost.liner: unknown key. Did you mean "linear"?'],
    ['units.0.cost', { mw: [0, 1], perhour: [0, 1] }, 'cost.perhour: unknown key. Did you mean "perHour"?'],
    ['units.0.cost', { quadratic: 0, linear: 1, fixed: 0, mw: [1] }, 'cost.mw: this key does not go with the others'],
    ['units.0.cost', { linear: 1 }, 'cost.quadratic: is required'],
    ['units.0.cost', 30, 'cost: must be an object, but is 30'],
    ['buses.0.id', 1, 'buses[0].id: must be text in quotes, but is 1'],
    ['buses.0.id', 'a\u001b[2J', '("a\\u001b[2J").id: must not hold control characters'],
    ['buses.1.loadMw', '12', 'loadMw: must be a finite number or a list, but is the text "12"'],
    ['buses.1.loadMw', [1, null], 'loadMw[1]: must be a finite number, but is null'],
    ['buses.1.loadMw', [1, Infinity], 'loadMw[1]: must be a finite number, but is Infinity'],
    ['buses.1.loadMw', Number.NaN, 'but is NaN'],
    ['buses.1.loadMw', [1, 2, 3], 'buses[1] ("south").loadMw: has 3 values, but needs 2'],
    ['buses.0.baseKv', 230_000, 'baseKv: must be at most 2000, but is 230000'],
    ['buses.0.minVoltagePu', 1.2, 'minVoltagePu (1.2) is above maxVoltagePu (1.1)'],
    ['units.1.id', 'gas', 'units[1] ("gas").id: duplicate id: units[0] is also "gas"'],
    ['units.0.bus', 'nroth', 'units[0] ("gas").bus: unknown bus "nroth". Did you mean "north"?'],
    ['units.0.reserves', ['other'], 'reserves[0]: unknown reserve "other"'],
    ['units.0.minMw', 300, 'minMw (300) is above maxMw (200)'],
    ['units.0.minMvar', 5, 'minMvar (5) is above maxMvar (0)'],
    ['units.0.initialHours', 0, 'initialHours: must not be 0'],
    ['units.0.cost.quadratic', -1, 'the cost is not convex'],
    ['units.0.cost', { mw: [0, 10, 20], perHour: [0, 200, 300] }, 'not convex: its slope falls from 20 to 10 per MWh at 10 MW'],
    ['units.0.cost', { mw: [0, 10, 10], perHour: [0, 1, 2] }, 'cost.mw[2]: the points must ascend'],
    ['units.0.cost', { mw: [0, 1e-300], perHour: [0, 1e9] }, 'the cost jumps'],
    ['units.0.cost', { mw: [0, 10], perHour: [0] }, 'has 1 values, but mw has 2'],
    ['units.0.startupCosts', [{ afterHours: 4, cost: 1 }, { afterHours: 4, cost: 2 }], 'tiers must ascend in hours'],
    ['units.0.commitment', [true], 'commitment: has 1 values, but needs 2'],
    ['units.1', unit('oil', 'south', 9, { mustRun: true, commitment: [null, false] }), 'commitment[1]: holds the unit off, but mustRun'],
    ['units.1', unit('oil', 'south', 9, { mustRun: true, initialHours: -1, minDownHours: 2 }), 'mustRun: holds the unit on before its minimum down time'],
    ['units.1', unit('oil', 'south', 9, { initialHours: -1, minUpHours: 2, commitment: [true, false] }), 'commitment[1]: holds the unit off before'],
    ['branches.0.xPu', 0, 'branches[0] ("tie").xPu: the reactance is zero'],
    ['branches.0.to', 'north', 'both ends are at the same bus'],
    ['branches.0.ratingMva', 0, 'ratingMva: must be above 0, but is 0'],
    ['branches.0.conductor', 'rope', 'unknown conductor "rope"'],
    ['branches.0.station', 'dale', 'unknown station "dale"'],
    ['branches.0.station', undefined, 'a conductor needs weather'],
    ['branches.0.initialTemperatureC', 81, 'initialTemperatureC (81) is above maxTemperatureC (80)'],
    ['branches.0.emergencyMaxTemperatureC', 70, 'maxTemperatureC (80) is above emergencyMaxTemperatureC (70)'],
    ['renewables.0.minMw', 1, 'minMw (1) is above maxMw (0) at index 1'],
    ['storage.0.initialMwh', 5, 'initialMwh (5) is above maxMwh (4)'],
    ['storage.0.finalMinMwh', 5, 'finalMinMwh (5) is above maxMwh (4)'],
    ['storage.0.chargeEfficiency', 90, 'must be at most 1, but is 90'],
    ['storage.0.simultaneous', [true], 'simultaneous: has 1 values, but needs 2'],
    ['flexibleLoads.0.value', [1], 'has 1 values, but needs 2'],
    ['dcLines.0.to', 'west', 'unknown bus "west"'],
    ['reserves.0.mw', -1, 'must be at least 0'],
    ['stations.0.airTemperatureC', [20, 21], 'has 2 values, but needs 3: one every 60 minutes'],
    ['stations.0.airTemperatureC', 293, 'must be at most 70, but is 293'],
    ['contingencies.0.units', [], 'lists no unit and no branch'],
    ['contingencies.0.units', ['gas', 'gas'], 'units[1]: "gas" is listed twice'],
    ['contingencies.0.branches', ['gas'], 'unknown branch "gas"'],
  ])('%s = %j', (path, value, message) => {
    const parse = () => parseCase(changed(path, value), 'grid.json');
    expect(parse).toThrow(InputError);
    expect(parse).toThrow(/^grid\.json: /);
    expect(parse).toThrow(message);
  });

  test('a short file that stands for a huge model', () => {
    const buses = Array.from({ length: 6000 }, (_, index) => bus(`b${index}`));
    expect(() => parseCase(smallCase({ periods: 8784, buses, branches: [], units: [] }))).toThrow('over the limit');
  });

  test('a very long list of wrong values', () => {
    expect(() => parseCase(changed('buses.1.loadMw', Array(200_000).fill('x')))).toThrow('loadMw[0]: must be a finite');
    expect(() => parseCase(changed('buses', Array(200_000).fill({})))).toThrow('buses[0].id: is required');
    expect(() => parseCase(changed('buses', Array(250_001)))).toThrow('longer than the limit of 250000');
  });

  test('data that refers to itself', () => {
    const data = sound();
    data.buses[0].loadMw = [data];
    expect(() => parseCase(data)).toThrow('loadMw[0]: must be a finite number, but is an object');
  });
});

describe('read from text, a fault has its line and column', () => {
  // biome-ignore format: a table
  test.each([
    ['{\n  "name": "a"\n  "periods": 1\n}', 'line 3, column 3: malformed JSON: expected a comma'],
    ['{\n  "name": "a",\n}', 'line 3, column 1: malformed JSON: expected a key in double quotes'],
    ['{\n  // note\n}', 'line 2, column 3: malformed JSON: JSON has no comments'],
    ['{ "baseMva": NaN }', 'line 1, column 14: malformed JSON: unexpected "NaN"'],
    ['{ "buses": [1, 2', 'line 1, column 17: malformed JSON: the file ends too early'],
    ['{\r\n  "name": "a",\r\n  "name": "b"\r\n}', 'line 3, column 3: the key "name" appears twice'],
    ['{ "__proto__": {} }', 'line 1, column 3: __proto__: unknown key'],
    [`{"a":${'['.repeat(100_000)}`, 'line 1, column 37: the JSON is nested deeper than the limit of 32'],
    ['[]', 'line 1, column 1: a case must be a JSON object, but this is a list'],
  ])('malformed text %#', (text, message) => {
    expect(() => readCaseText(text, 'grid.json')).toThrow(`grid.json, ${message}`);
  });

  test.each([
    ['units.1.minUpHour', 777, '"minUpHour"'],
    ['buses.1.loadMw', [1, 'here'], '"here"'],
    ['contingencies.0.units', ['gas', 'coal'], '"coal"'],
  ])('%s', (path, value, marker) => {
    const text = JSON.stringify(changed(path, value), null, 2);
    const line = text.split('\n').findIndex((row) => row.includes(marker));
    const column = text.split('\n')[line].indexOf(marker);
    expect(() => readCaseText(text, 'grid.json')).toThrow(`grid.json, line ${line + 1}, column ${column + 1}: `);
  });
});
