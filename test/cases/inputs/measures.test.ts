import { describe, expect, test } from 'vitest';
import { convert, measure, measureOf } from '../../../src/cases/tables/measures.ts';
import { csv, load, plainWeather, two } from './support.ts';

test.each([
  [1, 'TWh', 'kWh', 1e9],
  [3.6, 'GJ', 'MWh', 1],
  [2, 'mw_per_min', 'MW/h', 120],
  [5, 'ct/kWh', '$/MWh', 50],
  [2, 'k€', '$', 2000],
  [1, '$/kW²h', '$/MW2h', 1e6],
  [212, 'deg F', '°C', 100],
  [303.15, 'Kelvin', 'Â°C', 30],
  [36, 'kmh', 'm s**-1', 10],
  [3600, 'knots', 'mps', 1852],
  [10, 'mph', 'm/s', 4.4704],
  [3600, 'J m-2', 'Wh/m^2', 1],
  [1, 'kw_m2', 'W/m²', 1000],
  [1.609344, 'Ω/mile', 'ohm per km', 1],
  [1, 'in', 'MM', 25.4],
  [500, 'kVAr', 'Mvar', 0.5],
])('%d %s in %s', (value, from, to, expected) => expect(convert(value, measure(from), measure(to))).toBe(expected));

test.each(['', 'max', 'per', 'MW/', 'constructor', 'forecast'])('%j is no unit', (text) =>
  expect(measureOf(text)).toBeUndefined(),
);

describe('load', () => {
  const quarters = (heading, cell) => csv(`time,${heading}`, 2, (row) => `2024-07-10 00:${two(15 * row)},${cell}`);

  test.each([
    ['load (MWh)', 37.5],
    ['load_kwh', 37_500],
    ['loadgwh', 0.0375],
    ['Demand [GJ]', 135],
    ['load (W)', 150e6],
    ['load_w', 150e6],
    ['load in TW', 150e-6],
    ['load (% of peak)', 100],
    ['load', '37.5 MWh'],
    ['load_mw', '0.15 GW'],
    ['Zone W', 150],
    ['2 (kWh)', 25_000],
    ['bus 2 (W)', 1e8],
  ])('%s of %s', (heading, cell) =>
    expect(load({ load: quarters(heading, cell) }).buses[1].loadMw).toEqual([100, 100]),
  );

  test('a row for each bus, in energies', () => {
    const { buses } = load({ load: 'time,bus,load (Wh),kvarh\n00:00,2,5e6,500\n00:30,2,6e6,600' });
    expect(buses[1]).toMatchObject({ loadMw: [10, 12], loadMvar: [1, 1.2] });
  });

  test.each([
    ['load (MVA)', 1, /column 2.*"MVA" cannot be converted to MW/],
    ['load (mW)', 1, /"mW" cannot be converted/],
    ['load (µW)', 1, /"µW" cannot be converted/],
    ['2 (A)', 1, /"A" cannot be converted/],
    ['load_mw', '40%', /line 2, column 2.*"%" cannot be converted to MW/],
    ['2', '40%', /line 2, column 2.*"%" cannot be converted to MW/],
  ])('refuses %s of %s', (heading, cell, message) =>
    expect(() => load({ load: quarters(heading, cell) })).toThrow(message),
  );
});

describe('units and lines', () => {
  test('a first row of short names is not a row of units', () =>
    expect(load({ lines: 'id,monitored,station\nA,,W' }).warnings.join()).toMatch(/new stations of --lines/));

  test.each([
    ['min_mw', '40%', { minMw: 160 }],
    ['min (%),max_gw', '40,0.5', { minMw: 200, maxMw: 500 }],
    ['Pmax (kW)', 300_000, { maxMw: 300 }],
    ['rampMwPerMin', 2, { rampUpMwPerHour: 120, rampDownMwPerHour: 120 }],
    ['min_up_minutes', 90, { minUpHours: 1.5 }],
    ['cost ($/kWh)', 0.03, { cost: { linear: 30 } }],
    ['cost', '€0.03/kWh', { cost: { linear: 30 } }],
    ['cost,cost ($/MMBtu)', '30,4', { cost: { linear: 30 } }],
    ['startup_cost (k$)', 2, { startupCosts: [{ cost: 2000 }] }],
  ])('a unit with %s of %s', (heading, cell, expected) =>
    expect(load({ units: `id,${heading}\nG1,${cell}` }).units[0]).toMatchObject(expected),
  );

  test.each([
    ['rating_mva,emergency_rating_mva', '80,120%', { ratingMva: 80, emergencyRatingMva: 96 }],
    ['emergency rating (%)', 120, { emergencyRatingMva: 210 }],
    ['rating (kVA)', 90_000, { ratingMva: 90 }],
    ['conductor,max temp (°F),elevation_ft', 'drake,212,1000', { maxTemperatureC: 100, elevationM: 304.8 }],
  ])('a line with %s of %s', (heading, cell, expected) =>
    expect(load({ lines: `id,${heading}\nA,${cell}` }).branches[0]).toMatchObject(expected),
  );

  test.each([
    [{ units: 'id,max_mw\nG1,40%' }, /line 2, column 2.*"%" cannot be converted to MW/],
    [{ units: 'id,max_mw\nG1,$40' }, /line 2, column 2.*not a number/],
    [{ units: 'id,max (mW)\nG1,40' }, /"mW" cannot be converted/],
    [{ units: 'id,capacity (MWh)\nG1,40' }, /line 1, column 2.*cannot be converted to MW/],
    [{ lines: 'id,rating (A)\nA,900' }, /line 1, column 2.*cannot be converted to MVA/],
    [{ lines: 'id,emergency_rating\nC,120%' }, /"%" cannot be converted to MVA/],
    [{ lines: 'id,bundle\nA,2%' }, /line 2, column 2.*"%" has no meaning/],
    [{ weather: plainWeather().replace(',2.5,', ',2.5%,') }, /line 2, column 3.*"%"/],
  ])('refuses %j', (tables, message) => expect(() => load(tables)).toThrow(message));
});
