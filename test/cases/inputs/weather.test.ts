import { describe, expect, test } from 'vitest';
import { loadCase } from '../../../src/cases/load-case.ts';
import { hasSharedData, sharedPath } from '../../support/shared-data.ts';
import { csv, epw, load, nsrdb, plainWeather, pvgis, range, save, stationOf, tmy3, two } from './support.ts';

const july = { date: '07-10' };
const hourly = (header, rowAt, length = 25) => csv(`hour,${header}`, length, (hour) => `${hour},${rowAt(hour)}`);

describe('formats', () => {
  test('EPW: hour 1 is 01:00, and the sun is a mean over the hour before', () => {
    const { stations, branches } = load({ weather: epw() }, july);
    expect(stations[0].airTemperatureC).toEqual([24, ...range(24).map((hour) => hour + 1)]);
    expect(stations[0].irradianceWPerM2[12]).toBe(125);
    expect(branches[0].elevationM).toBe(120);
  });

  test('EPW with two readings an hour', () => {
    const { stepMinutes, airTemperatureC } = stationOf(epw({ perHour: 2 }), july);
    expect([stepMinutes, ...airTemperatureC.slice(1, 4)]).toEqual([30, 0.5, 1, 1.5]);
  });

  test('EPW from PVGIS is in UTC, whatever zone it names', () => {
    const weather = epw({ comment: 'Irradiance Time Offset (h):-0.8' });
    // Midnight at UTC-5 is 05:00 UTC, which is the row of hour 6.
    expect(stationOf(weather, { date: '07-09' }).airTemperatureC[0]).toBe(6);
  });

  test('TMY3: 24:00 ends the day, and the year is not used', () => {
    const { stations, said } = load({ weather: tmy3() }, { date: '2031-07-10' });
    expect(stations[0].airTemperatureC.slice(22)).toEqual([22, 23, 24]);
    expect(said).toMatch(/year 2031 is not used/);
    expect(said).toMatch(/lacks a reading at 07-10 00:00.*nearest/);
  });

  test('NSRDB in UTC is moved to local time, and its wind from 2 m to 10 m', () => {
    const station = stationOf(nsrdb(), { date: '01-01' });
    expect([station.stepMinutes, ...station.airTemperatureC.slice(0, 2)]).toEqual([30, 7, 7.5]);
    expect(station.windSpeedMPerS).toBeCloseTo(2.517, 3);
    expect(stationOf(nsrdb(), { date: '01-01', utcOffset: 0, lineHeight: 2 })).toMatchObject({ windSpeedMPerS: 2 });
  });

  test('PVGIS: local time follows from the longitude, and the sun has its own offset', () => {
    const { stations, said } = load({ weather: pvgis() }, july);
    expect([stations[0].airTemperatureC[0], stations[0].irradianceWPerM2[0]]).toEqual([22, 215]);
    expect(said).toMatch(/UTC\+2, from its longitude/);
  });

  test('a forecast with the height and the units in its headings', () => {
    const weather = hourly('temperature_2m (°F),wind_speed_80m (km/h),shortwave_radiation (W/m²)', () => '68,36,0');
    expect(stationOf(weather)).toMatchObject({ airTemperatureC: 20, windSpeedMPerS: 7.43, irradianceWPerM2: 0 });
  });

  test.each([
    ['mph', 4.47],
    ['knots', 5.144],
    ['ft/s', 3.048],
  ])('wind in %s', (unit, expected) => {
    expect(stationOf(hourly(`temp (K),wind (${unit})`, () => '300,10'))).toMatchObject({
      airTemperatureC: 26.85,
      windSpeedMPerS: expected,
    });
  });

  test('what the file lacks is stated', () => {
    const { stations, said } = load({ weather: hourly('temp_c,humidity', () => '20,50') });
    expect(stations[0]).toMatchObject({ windSpeedMPerS: 0.61, windAngleDeg: 90 });
    expect([3, 12, 22].map((hour) => stations[0].irradianceWPerM2[hour])).toEqual([0, 1000, 0]);
    expect(said).toMatch(/no wind speed[\s\S]*no irradiance[\s\S]*not used: "humidity"/);
  });
});

describe('a file as people save it gives the same weather', () => {
  const clean = plainWeather();
  const [header, ...rows] = clean.trim().split('\n');
  const day = (hour) => 10 + Math.floor(hour / 24);
  const european = (text) => text.replaceAll(',', ';').replace(/(\d)\.(\d)/g, '$1,$2');
  test.each([
    ['semicolons and decimal commas', european(clean)],
    ['tabs', clean.replaceAll(',', '\t')],
    ['a sep= line', `sep=;\n${european(clean)}`],
    [
      'quoted decimal commas',
      european(clean)
        .replace(/[^;\n]+/g, '"$&"')
        .replaceAll(';', ','),
    ],
    ['quotes around every cell', clean.replace(/[^,\n]+/g, '"$&"')],
    ['capitals and spaces', clean.toUpperCase().replaceAll(',', ' , ')],
    ['a title, empty rows and a note', `Weather, July\n,,,\n${header}\n\n${rows.join('\n,,,\n')}\nSource: us\n`],
    ['the newest row first', [header, ...rows.toReversed()].join('\n')],
    ['a repeated row', clean + rows[3]],
    ['an unnamed index', clean.replace('time', '')],
    ['ISO stamps with a zone', plainWeather((h) => `2024-07-${day(h)}T${two(h % 24)}:00:00.000+02:00`)],
    ['day first with points', plainWeather((h) => `${day(h)}.07.2024 ${h % 24}:00`)],
    ['AM and PM', plainWeather((h) => `7/${day(h)}/24 ${h % 12 || 12}:00 ${h % 24 < 12 ? 'AM' : 'PM'}`)],
    ['day first with slashes', plainWeather((h) => `${day(h)}/07/2024 ${two(h % 24)}:00`)],
    ['month names', plainWeather((h) => `"Wed, July ${day(h)}th, 2024 ${h % 24}:00"`)],
    ['24:00', plainWeather((h) => `10-Jul-2024 ${two(h)}:00`)],
    ['spreadsheet day numbers', plainWeather((h) => (45483 + h / 24).toFixed(5))],
    ['Unix seconds', plainWeather((h) => 1720569600 + 3600 * h)],
    ['times of day alone', plainWeather((h) => `${two(h % 24)}:00`)],
    ['a date and an hour', plainWeather((h) => `2024/07/${day(h)},${h % 24}`).replace('time', 'Date,Hour')],
  ])('%s', (_, weather) => {
    expect(stationOf(weather, july)).toEqual({
      ...{ id: 'weather', stepMinutes: 60, windSpeedMPerS: 2.5, windAngleDeg: 30 },
      airTemperatureC: range(25).map((hour) => 10.5 + hour),
      irradianceWPerM2: range(25).map((hour) => 10 * hour),
    });
  });

  test.each([
    ['EPW', epw(), july],
    ['TMY3', tmy3(), july],
    ['NSRDB', nsrdb(), { date: '01-01' }],
    ['PVGIS', pvgis(), july],
  ])('%s with semicolons and decimal commas', (_, weather, options) => {
    expect(stationOf(european(weather), options)).toEqual(stationOf(weather, options));
  });
});

describe('ambiguity names the flag that settles it', () => {
  test('day or month first', () => {
    const weather = plainWeather((hour) => `07/10/2024 ${two(hour)}:00`);
    expect(() => stationOf(weather)).toThrow(/line 2, column 1 \("time"\).*--date-order/);
    expect(load({ weather }, { dateOrder: 'day-first' }).said).toMatch(/from 2024-10-07/);
    expect(() => stationOf(plainWeather(), { date: '7/10' })).toThrow(/--date-order/);
  });

  test('°F or °C, and then the wind', () => {
    const weather = hourly('temperature,wind', () => '86,10');
    expect(() => stationOf(weather)).toThrow(/line 2, column 2.*may be °F.*--temperature-unit/);
    expect(() => stationOf(weather, { temperatureUnit: 'F' })).toThrow(/--wind-unit/);
    expect(stationOf(weather, { temperatureUnit: 'F', windUnit: 'mph' }).airTemperatureC).toBe(30);
    expect(load({ weather: hourly('temperature,wind', () => '30,1') }).said).toMatch(
      /--temperature-unit[\s\S]*--wind-unit/,
    );
  });
});

describe('gaps and calendars', () => {
  test.each([
    ['EPW', epw({ air: (hour) => (hour === 12 ? 99.9 : hour) })],
    ['TMY3', tmy3({ air: (hour) => (hour === 12 ? -9900 : hour) })],
    ['CSV', hourly('temp_c', (hour) => (hour === 12 ? 'N/A' : hour))],
  ])('a missing value in %s is bridged, and said', (_, weather) => {
    const { stations, said } = load({ weather }, july);
    expect(stations[0].airTemperatureC[12]).toBe(12);
    expect(said).toMatch(/lacks a reading at (07-10 12:00|hour 12)\./);
  });

  test.each([
    [
      'a long gap',
      tmy3({ air: (hour) => (hour > 8 && hour < 15 ? -9900 : hour) }),
      july,
      /line 10: no air temperature near 07-10 10:00/,
    ],
    ['a day that is not there', plainWeather(), { date: '07-12' }, /no weather for 07-12: it runs from 2024-07-10/],
    ['a horizon past the end', plainWeather(), { hours: 36 }, /no air temperature near 2024-07-11 02:00/],
    ['29 February in a common year', tmy3({ day: '02/28/1988' }), { date: '02-29' }, /no 29 February/],
    ['no such day', plainWeather(), { date: '02-30' }, /--date "02-30" is not a day/],
    ['clocks that went back', `${plainWeather()}2024-07-10 02:00,1,1,1`, july, /line 27: this time is also on line 4/],
    ['text for a number', plainWeather().replace('12.5', 'warm'), july, /line 4, column 2.*"warm" is not a number/],
    ['negative wind', plainWeather().replace(',2.5,', ',-2,'), july, /line 2, column 3.*not a possible wind speed/],
    ['an unknown unit', hourly('temp_c,wind (Beaufort)', () => '1,1'), {}, /column 3.*unit of wind speed/],
    ['a decimal comma with no quotes', plainWeather().replace('10.5', '10,5'), july, /line 2: 5 cells/],
    ['an open quote', plainWeather().replace('12.5', '"12.5'), july, /line 4: a quote is never closed/],
    ['daily readings', csv('date,temp_c', 5, (day) => `2024-07-1${day},20`), july, /24 hours apart/],
    ['an empty file', '', july, /is empty/],
  ])('refuses %s', (_, weather, options, message) => expect(() => stationOf(weather, options)).toThrow(message));

  test('a typical year repeats 28 February for the leap day of a horizon with a year', () => {
    const days = [
      [2, 28],
      [3, 1],
      [3, 2],
    ];
    const weather = csv('month,day,hour,temp_c', 72, (row) => `${days[Math.floor(row / 24)]},${row % 24},${row / 2}`);
    const { stations, said } = load({ weather }, { date: '2020-02-28', hours: 72 });
    expect([12, 36, 60].map((hour) => stations[0].airTemperatureC[hour])).toEqual([6, 6, 18]);
    expect(said).toMatch(/28 February is repeated/);
    expect(stationOf(weather, { date: '2020-02-29' }).airTemperatureC[12]).toBe(6);
  });

  test('a leap day is a day like any other', () => {
    const weather = csv(
      'time,temp_c',
      72,
      (hour) => `${new Date(Date.UTC(2024, 1, 28, hour)).toISOString()},${hour / 2}`,
    );
    expect(stationOf(weather, { date: '02-29' }).airTemperatureC[0]).toBe(12);
    expect(stationOf(weather, { date: '02-28', hours: 60 }).airTemperatureC).toHaveLength(61);
  });

  test('stamps with their offsets pass a change of the clocks', () => {
    const stamp = (hour) => (hour < 3 ? `${two(hour)}:00+02:00` : `${two(hour - 1)}:00+01:00`);
    const weather = csv('time,temp_c', 25, (hour) => `2024-10-27T${stamp(hour)},${hour}`);
    expect(stationOf(weather, { date: '10-27' }).airTemperatureC).toEqual(range(25));
  });
});

describe('stations and bearings', () => {
  const twoStations = csv('station,hour,temp_c,wind_ms,wind_direction', 50, (row) =>
    row < 25 ? `North,${row},10,2,350` : `South,${row - 25},30,1,E`,
  );
  const lines = 'id,station,bearing\nA,north,200\nB,South,90\n';

  test('each bearing is a station with its own angle', () => {
    const { stations, branches } = load({ weather: twoStations, lines });
    expect(branches.map(({ station }) => station)).toEqual(['North@20', 'South@90', undefined, undefined]);
    expect(stations.map((station) => [station.airTemperatureC, station.windAngleDeg])).toEqual([
      [10, 30],
      [30, 0],
    ]);
  });

  test('wind of no direction takes the cautious angle', () => {
    expect(stationOf(tmy3({ direction: 0 }), { ...july, windAngle: 10 }, 'id,bearing\nA,90').windAngleDeg).toBe(10);
    expect(stationOf(tmy3({ direction: 360 }), july, 'id,bearing\nA,90').windAngleDeg).toBe(90);
  });

  test('files in different zones share the clock of the first', () => {
    const east = save(
      'east.csv',
      csv('time,temp_c', 48, (hour) => `${new Date(Date.UTC(2017, 0, 1, hour)).toISOString()},${hour}`),
    );
    const weather = [`west=${save('w.csv', nsrdb())}`, east];
    const { stations, said } = load({ lines: 'id,station\nB,east' }, { weather, date: '01-01' });
    expect(stations.map(({ id, airTemperatureC }) => [id, airTemperatureC[0]])).toEqual([
      ['west', 7],
      ['east', 7],
    ]);
    expect(said).toMatch(/no station \("A"\) take the first/);
  });

  test('an unknown station is refused at its cell', () => {
    expect(() => load({ weather: twoStations, lines: 'id,station\nA,west' })).toThrow(
      /line 2, column 2.*"North", "South"/,
    );
  });

  test('new weather for a case with conductors changes its stations and nothing else', () => {
    const before = loadCase('five-bus').case;
    const after = loadCase('five-bus', {
      weather: save(
        'calm.csv',
        hourly('wind_ms', () => 0.1),
      ),
    }).case;
    expect({ ...after, assumptions: undefined }).toEqual({
      ...before,
      stations: before.stations.map((station) => ({ ...station, windSpeedMPerS: 0.1 })),
    });
  });

  test('and is turned to the bearings that the case was made with', () => {
    const { said: _, warnings: __, ...saved } = load({ weather: twoStations, lines });
    const { stations, said } = load({ weather: hourly('temp_c,wind_ms,wind_direction', () => '5,1,110') }, {}, saved);
    expect(stations.map(({ windAngleDeg }) => windAngleDeg)).toEqual([90, 20]);
    expect(said).not.toMatch(/"North"/);
  });

  test('weather for stations that the case lacks is refused', () => {
    expect(() => loadCase('five-bus', { weather: save('w.csv', twoStations) })).toThrow(/no station "North", "South"/);
  });
});

describe.skipIf(!hasSharedData)('published files', () => {
  const read = (name, options) => load({}, { weather: sharedPath('data/weather', name), ...options }).stations[0];

  test('the two forms of one PVGIS year agree', () => {
    const [fromCsv, fromEpw] = ['pvgis-tmy.csv', 'pvgis-tmy.epw'].map((name) => read(name, july));
    expect(fromEpw.airTemperatureC).toEqual(fromCsv.airTemperatureC);
    expect(fromEpw.irradianceWPerM2).toEqual(fromCsv.irradianceWPerM2);
  });

  test('a typical year runs on from December into January', () => {
    const { airTemperatureC } = read('tmy3-greensboro.csv', { date: '12-31', hours: 36 });
    expect([airTemperatureC.length, airTemperatureC[25]]).toEqual([37, 10]);
  });

  test('NSRDB', () => expect(read('nsrdb-30min.csv', { date: '2017-01-01' }).airTemperatureC[4]).toBe(-9.6));
});
