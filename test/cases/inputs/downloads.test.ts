import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { Notes } from '../../../src/cases/assembly/notes.ts';
import { singleLineCase } from '../../../src/cases/conductors/single-line.ts';
import { clearSunWPerM2 } from '../../../src/cases/weather/sun.ts';
import { conductorRatings } from '../../../src/cli/rating-table.ts';
import { hasSharedData, sharedPath } from '../../support/shared-data.ts';
import { openMeteoJson, pvgisJson, save, solarAnywhere, weatherFixture } from './support.ts';

function rate(weather, options = {}) {
  const request = { ratings: ['ampacity'], thermalStepMinutes: 5, ampacityMarginK: 0, durations: [] };
  return [...conductorRatings(singleLineCase({ conductor: 'drake' }, { weather, ...options }, new Notes()), request)];
}
const at = (rows, time, station) =>
  rows.find((row) => row.time.endsWith(time) && (station === undefined || row.station === station));
const noon = (name, options) => at(rate(weatherFixture(name), options), '12:00');
const edited = (name, change) => save(name, change(readFileSync(weatherFixture(name), 'utf8')));
const amps = (value) => expect.toSatisfy((actual) => Math.abs(actual - value) <= 0.5, `${value} A`);

describe('stations', () => {
  test('Meteostat is in km/h and UTC', () => {
    expect(noon('meteostat.csv')).toMatchObject({ windSpeedMPerS: 1.5, ampacityA: amps(938) });
    expect(rate(weatherFixture('meteostat.csv'), { utcOffset: 2 })[0].time).toBe('2024-07-10 02:00');
    expect(noon('meteostat.csv', { windUnit: 'm/s' }).windSpeedMPerS).toBe(5.4);
  });

  test('NOAA ISD is in tenths, with a quality code after each', () => {
    expect(noon('noaa-isd.csv')).toMatchObject({ airTemperatureC: -5, windSpeedMPerS: 1.5 });
  });

  test.each([
    ['missing', '"999,9,9,9999,9"', '"+9999,9"'],
    ['marked as wrong', '"170,5,N,0300,7"', '"+0450,3"'],
  ])('an ISD reading that is %s is bridged', (_, wind, air) => {
    const change = (line) => line.replace('"170,5,N,0015,5"', wind).replace('"-0050,5"', air);
    const file = edited('noaa-isd.csv', (text) => text.replace(/.*T11:53.*/, change));
    expect(at(rate(file), '12:00')).toMatchObject({ airTemperatureC: -5, windSpeedMPerS: 1.5 });
  });

  test('NOAA LCD is in °F and mph, and its summaries and suspect values are not readings', () => {
    const expected = { airTemperatureC: 30, windSpeedMPerS: 2.235 };
    expect(noon('noaa-lcd.csv')).toMatchObject(expected);
    const summary = '"72565003017","2024-07-10T11:59:00","SOD  ","","10","",""\n';
    const file = edited('noaa-lcd.csv', (text) => text.replace(/(T11:53.*)"86","170"/, '$1"20s","VRB"') + summary);
    expect(at(rate(file), '12:00')).toMatchObject(expected);
    const metric = edited('noaa-lcd.csv', (text) => text.replaceAll('"86"', '"30.6"'));
    expect(rate(metric)[3]).toMatchObject({ airTemperatureC: 30.6, windSpeedMPerS: 5 });
  });
});

describe('models', () => {
  test('ERA5 is in kelvin, with the parts of the wind and the energy of the hour before', () => {
    const sun = (877 + 900) / 2;
    expect(noon('era5.csv')).toMatchObject({ airTemperatureC: 30, windSpeedMPerS: 0.141, irradianceWPerM2: sun });
    const { caseData } = singleLineCase({ conductor: 'drake' }, { weather: weatherFixture('era5.csv') }, new Notes());
    expect(caseData.stations[0]).toMatchObject({ windDirectionDeg: 225, latitudeDeg: 45.5, longitudeDeg: 9.25 });
  });

  test('each point of an ERA5 grid is a station', () => {
    const second = (text) => text.slice(text.indexOf('\n') + 1).replaceAll('9.25', '350');
    const rows = rate(edited('era5.csv', (text) => text + second(text)));
    expect([...new Set(rows.map(({ station }) => station))]).toEqual(['45.5 9.25', '45.5 -10']);
  });

  test('NASA POWER names its clock, its elevation and its units', () => {
    expect(noon('nasa-power.csv').ampacityA).toEqual(amps(889));
    expect(at(rate(weatherFixture('nasa-power.csv'), { utcOffset: -7 }), '05:00').ampacityA).toEqual(amps(889));
    const solar = edited('nasa-power.csv', (text) => text.replace('in UTC', 'in LST'));
    expect(at(rate(solar, { utcOffset: 0 }), '19:00').ampacityA).toEqual(amps(889));
    const inMegajoules = (text) =>
      text.replace('-END', 'ALLSKY_SFC_SW_DWN   Sun (MJ/hr)\n-END').replace(/,\d+,30,/g, ',1.8,30,');
    expect(rate(edited('nasa-power.csv', inMegajoules))[12].irradianceWPerM2).toBe(500);
  });

  test('Open-Meteo gives each place its own height and clock', () => {
    const rows = rate(
      edited('open-meteo-two-places.csv', (text) => text.replaceAll('7200', '"7,200"')),
      { utcOffset: 0 },
    );
    expect(['0', '1'].map((station) => at(rows, '10:00', station).ampacityA)).toEqual([amps(937), amps(880)]);
  });

  test("Open-Meteo's sun is the mean of the hour before, unless it is an instant's", () => {
    expect(at(rate(weatherFixture('open-meteo-sun.csv')), '07:00').irradianceWPerM2).toBe((200 + 390) / 2);
    const instant = edited('open-meteo-sun.csv', (text) => text.replace('radiation', 'radiation_instant'));
    expect(at(rate(instant), '07:00').irradianceWPerM2).toBe(200);
  });

  test('of two heights, the one nearer to the line is read', () => {
    expect(noon('open-meteo-two-heights.csv').windSpeedMPerS).toBe(1.5);
    expect(noon('open-meteo-two-heights.csv', { lineHeight: 100 }).windSpeedMPerS).toBe(3.333);
  });

  test('NSRDB version 2 has its wind at 10 m', () => {
    expect(rate(weatherFixture('nsrdb-v2.csv'))[0].windSpeedMPerS).toBe(2);
  });

  test('Open-Meteo as JSON, for two places', () => {
    const rows = rate(save('places.json', JSON.stringify([openMeteoJson(), openMeteoJson({ elevation: 1800 })])));
    expect(rows[0]).toMatchObject({
      station: '0',
      time: '2024-07-10 00:00',
      airTemperatureC: 30,
      windSpeedMPerS: 4.47,
    });
    expect(at(rows, '00:00', '1').ampacityA).toBeLessThan(0.95 * rows[0].ampacityA);
  });

  test.each([
    [(data) => data.hourly.temperature_2m.pop(), /line 1, column \d+: .*temperature_2m: must be a list of 25 values/],
    [
      (data) => data.hourly.temperature_2m.fill('warm', 3),
      /hourly\[3\], "temperature_2m \(°F\)": "warm" is not a number/,
    ],
    [(data) => Object.assign(data, { latitude: 140 }), /is not a latitude/],
    [(data) => Reflect.deleteProperty(data, 'utc_offset_seconds'), /not the weather that Open-Meteo or PVGIS gives/],
  ])('a fault in JSON names its place, %#', (change, message) => {
    const data = openMeteoJson();
    change(data);
    expect(() => rate(save('reply.json', JSON.stringify(data)))).toThrow(message);
  });

  test('SolarAnywhere stamps the end of each step, month first', () => {
    const rows = rate(save('site.csv', solarAnywhere()));
    expect(rows[12]).toMatchObject({ time: '2021-01-02 12:00', airTemperatureC: -2, irradianceWPerM2: 125 });
  });
});

describe('the sun of a file with no irradiance', () => {
  test('is up at 21:00 UTC in Los Angeles, and down at 09:00', () => {
    const rows = rate(weatherFixture('open-meteo-utc.csv'));
    expect(at(rows, '21:00').irradianceWPerM2).toBeGreaterThan(1000);
    expect(at(rows, '09:00').irradianceWPerM2).toBe(0);
  });

  test("matches the standard's example: 30° north, 10 June, 11:00, on a line from east to west", () => {
    const place = { latitudeDeg: 30, longitudeDeg: 0, elevationM: 0, fullSunWPerM2: 2000 };
    const minute = Date.UTC(2023, 5, 10, 11) / 60_000;
    expect(clearSunWPerM2(place, minute)).toBeCloseTo(1027, -0.5);
    expect(clearSunWPerM2({ ...place, bearingDeg: 90 }, minute)).toBeCloseTo(
      1027 * Math.sin((76.2 * Math.PI) / 180),
      -0.5,
    );
    expect(clearSunWPerM2({ ...place, elevationM: 1000 }, minute)).toBeCloseTo(1027 * 1.1037, -0.5);
  });

  test('is a quarter under a closed sky', () => {
    const sun = (cover) => rate(save('sky.json', JSON.stringify(openMeteoJson({ cover }))))[12].irradianceWPerM2;
    expect(sun(100) / sun(0)).toBeCloseTo(0.25, 3);
    expect(sun(null)).toBe(sun(0));
  });
});

test('PVGIS as JSON is in UTC, with its own offset for the sun', () => {
  const [first] = rate(save('tmy.json', JSON.stringify(pvgisJson())), { date: '07-10' });
  expect(first).toMatchObject({ airTemperatureC: 22, irradianceWPerM2: 215 });
});

describe.skipIf(!hasSharedData)('published downloads', () => {
  const day = { date: '07-10', hours: 6 };
  const read = (name, options) => rate(sharedPath('data/weather-downloads', name), options);

  test('PVGIS as JSON agrees with its CSV', () => {
    const amperes = (rows) => rows.map(({ ampacityA }) => ampacityA);
    expect(amperes(read('pvgis-tmy.json', day))).toEqual(amperes(rate(sharedPath('data/weather/pvgis-tmy.csv'), day)));
  });

  test('Open-Meteo and SolarAnywhere', () => {
    expect(read('open-meteo-forecast.json')[0]).toMatchObject({ airTemperatureC: 24.39, windSpeedMPerS: 2.012 });
    expect(read('solaranywhere.csv')).toHaveLength(48);
  });
});
