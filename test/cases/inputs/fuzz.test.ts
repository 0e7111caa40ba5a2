import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { withForecastErrors } from '../../../src/cases/forecast-errors.ts';
import { readCalibrationFile } from '../../../src/cases/weather/calibration-file.ts';
import { InputError } from '../../../src/model/input-error.ts';
import { scratchFolder } from '../../support/cli.ts';
import {
  csv,
  epw,
  features,
  load,
  network,
  nsrdb,
  openMeteoJson,
  plainWeather,
  pvgis,
  pvgisJson,
  range,
  save,
  solarAnywhere,
  tmy3,
  weatherFixture,
} from './support.ts';

const TOKENS = [
  ...['', ',', ';', '\t', '\n', '"', '-', '.', ':', '/', '0', '1', '24', '31', '60', '99', '-1', '1e308', '1e-9'],
  ...['0000', '99999', '9999999999999', 'NaN', 'Z', '+14:00', 'PM', 'Feb', '1,234', '=1', '\x1b', '__proto__'],
  ...['constructor', 'hour', 'date', 'day', 'station', 'bus', 'mw', 'A', 'G1', 'drake', 'none', '@7'],
];

// Edits fall on the first tokens as often as on all the rest, since headers decide the most.
const place = fc.oneof(fc.nat(70), fc.nat(3000));
const edits = fc.array(fc.tuple(place, fc.nat(3), fc.constantFrom(...TOKENS)), { minLength: 1, maxLength: 3 });

function mutate(text, changes) {
  const tokens = text.match(/\w+|[^\w]/g);
  for (const [at, removed, token] of changes) tokens.splice(at % tokens.length, removed === 3 ? 40 : removed, token);
  return tokens.join('');
}

const MAY_HOLD_NULL = ['said', 'assumptions', 'warnings', 'commitment', 'windDirectionDeg'];
const weather = plainWeather();
const withAreas = (grid) => ({ ...grid, buses: grid.buses.map((bus, at) => ({ ...bus, area: `${1 + (at >> 1)}` })) });
const july = { date: '07-10' };

test.each([
  ['EPW', 'weather', epw(), july],
  ['TMY3', 'weather', tmy3(), july],
  ['NSRDB', 'weather', nsrdb(), {}],
  ['PVGIS', 'weather', pvgis(), july],
  ...['era5', 'meteostat', 'nasa-power', 'noaa-isd', 'noaa-lcd', 'open-meteo-two-places'].map((name) => [
    name,
    'weather',
    readFileSync(weatherFixture(`${name}.csv`), 'utf8'),
    { hours: 2 },
  ]),
  ['SolarAnywhere', 'weather', solarAnywhere(), {}],
  ['Open-Meteo JSON', 'weather', JSON.stringify(openMeteoJson()), { hours: 2 }],
  ['PVGIS JSON', 'weather', JSON.stringify(pvgisJson()), july],
  ['buses', 'buses', 'id,lat,lon\n1,50.5,10\n2,50.6,10.1\n3,50.7,10', {}],
  ['WKT routes', 'routes', 'id,wkt\nA,"MULTILINESTRING((10 50,10.1 50),(10.1 50,10 50.2))"', {}],
  [
    'GeoJSON routes',
    'routes',
    features([
      { id: 'A', note: 'by the river' },
      'LineString',
      [
        [10.25, 50.25],
        [10.5, 50.5],
      ],
    ]),
    {},
  ],
  ['CSV weather', 'weather', weather, {}],
  [
    'stations',
    'weather',
    csv('station,hour,temp,wind,wdir', 6, (row) => `S${row % 2},${row >> 1},20,1,90`),
    { hours: 2 },
  ],
  ['dated load', 'load', csv('time,2,3', 6, (hour) => `2024-07-10T0${hour}:00+02:00,80.5,40`), {}],
  ['load by area', 'load', csv('hour,area 1,area 2', 6, (hour) => `${hour},80.5,40`), {}],
  ['load by rows', 'load', csv('day,hour,bus,mw,mvar', 6, (row) => `1,${row >> 1},${2 + (row % 2)},50,5`), {}],
  [
    'lines',
    'lines',
    'id,conductor,bundle,bearing,tmax,kv,rating\nA,drake,1,45,90,138,200\nB,,2,10,,,\nC,hawk,,,,,',
    {},
  ],
  [
    'units',
    'units',
    'id,cost,pmin,pmax,min_up,initial_hours,must_run\nG1,20,10,300,4,-3,no\nG2,50,0,40,1,2,yes',
    { hours: 4 },
  ],
  ['renewables', 'renewables', csv('hour,wind@2 (kW),G2 (%),3', 4, (hour) => `${hour},800,50,2.5`), {}],
  [
    'renewables by rows',
    'renewables',
    csv('hour,id,bus,mw', 6, (row) => `${row >> 1},W${row % 2},${2 + (row % 2)},5`),
    {},
  ],
  ['outages', 'lines', 'id,start_hour,end_hour,rating,in_service\nA,1,3,50%,\nB,08:00,2024-07-10 12:00,,no', july],
  ['deratings', 'units', 'id,start_hour,end_hour,available_mw\nG1,1,3,50%\nG1,2,4,0.1 GW', { hours: 4 }],
])('damaged %s gives a sound case or a clear error', (_, kind, text, options) => {
  const folder = scratchFolder();
  const outcomes = new Set();
  const property = fc.property(edits, (changes) => {
    try {
      const grid = load(
        { ...(['lines', 'buses', 'routes'].includes(kind) && { weather }), [kind]: mutate(text, changes) },
        options,
        withAreas(network()),
        folder,
      );
      expect(JSON.stringify(grid, (key, value) => (MAY_HOLD_NULL.includes(key) ? 0 : value))).not.toContain('null');
      outcomes.add('case');
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      // The check of the finished case names no line, so the readers must refuse first.
      if (kind !== 'lines') expect(error.message).not.toMatch(/with the other files/);
      outcomes.add('error');
    }
  });
  fc.assert(property, { seed: 7, numRuns: Number(process.env.FUZZ_RUNS ?? 50) });
  expect(outcomes.size).toBe(2);
});

test('a damaged calibration gives sound limits or a clear error', () => {
  const hourly = (valueAt) => range(60).map(valueAt);
  const weatherOf = (windFactor) => ({
    airTemperatureC: hourly((hour) => 15 + (hour % 9)),
    windSpeedMPerS: hourly((hour) => windFactor * (1 + (hour % 4))),
    windDirectionDeg: hourly((hour) => 6 * hour),
  });
  const stations = [{ id: 'here', firstHourUtc: 5, forecast: weatherOf(2), actual: weatherOf(1) }];
  const text = JSON.stringify({ format: 'heatline-calibration/1', stations });
  const [folder, source, outcomes] = [scratchFolder(), load({ weather }, { hours: 2 }), new Set()];
  const property = fc.property(edits, (changes) => {
    try {
      const calibration = readCalibrationFile(save('calibration.json', mutate(text, changes), folder));
      const { branches } = withForecastErrors(source, { calibration, risk: 0.4 }, ['ampacity']);
      expect(JSON.stringify(branches)).not.toContain('null');
      outcomes.add('limits');
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      outcomes.add('error');
    }
  });
  fc.assert(property, { seed: 7, numRuns: 4 * Number(process.env.FUZZ_RUNS ?? 50) });
  expect(outcomes.size).toBe(2);
});

test.each(['weather', 'routes'])('a %s file named as JSON, with a line above it, is called malformed JSON', (kind) => {
  const path = save('download.json', `// saved by hand\n${JSON.stringify(pvgisJson(), null, 1)}`);
  expect(() => load(kind === 'routes' ? { weather } : {}, { [kind]: path })).toThrow(
    /line 1, column 1: malformed JSON/,
  );
});
