import { describe, expect, test } from 'vitest';
import { sortFiles } from '../../../src/cases/assembly/sort-files.ts';
import { parseWktRoute } from '../../../src/cases/weather/places/wkt.ts';
import { csv, features, load, network, openMeteoJson, save } from './support.ts';

/** Line A runs 111 km north from the equator, and line B 111 km east from there. */
const buses = 'bus,lat,lon\n1,0,10\n2,1,10\n3,1,11\n4,0,10';
const weather = csv('station,lat,lon,elevation,time,temp_c,wind_ms,wind_direction', 50, (row) => {
  const time = new Date(Date.UTC(2024, 6, 10, row % 25)).toISOString();
  return row < 25 ? `south,0.1,10,5,${time},30,2,10` : `north,0.9,10.4,900,${time},20,3,100`;
});
const course = ({ spans }) => spans.map(({ bearingDeg, station }) => [bearingDeg, station]);
const CORNER = [
  [10, 0],
  [11, 0],
  [10, 1],
];

describe('spans', () => {
  test('a straight line has one for each nearest station, at its height', () => {
    const { branches, stations, start, said } = load({ buses, weather });
    expect(course(branches[0])).toEqual([
      [0, 'south'],
      [0, 'north'],
    ]);
    expect(course(branches[1])).toEqual([[90, 'north']]);
    expect(branches[0].spans.map(({ elevationM }) => elevationM)).toEqual([5, 900]);
    expect(branches[0].elevationM).toBe(900);
    // The two stations are equally far from latitude 0.6.
    expect(branches[0].spans[1].latitudeDeg).toBeCloseTo(0.8, 1);
    expect(stations.map(({ windDirectionDeg }) => windDirectionDeg)).toEqual([10, 100]);
    expect(start).toBe('2024-07-10T00:00+00:00');
    expect(said).toMatch(/2 lines are cut into 3 spans/);
  });

  test.each([
    ['WKT in --lines', { lines: 'id,geometry\nA,"LINESTRING (10 0, 11 0, 10 1)"' }],
    ['WKT in --routes', { routes: 'from,to,kv,wkt\n2,1,500,"MULTILINESTRING((10 0,11 0),(10 1,11 0))"' }],
    ['GeoJSON in --routes', { routes: features([{ name: 'A' }, 'LineString', CORNER], [{ id: 1 }, 'Point', [10, 0]]) }],
    ['GeoJSON in --lines', { lines: features([{ id: 'A', bundle: 1 }, 'LineString', CORNER]) }],
  ])('a route as %s gives each leg its bearing', (_, tables) => {
    const [line] = load({ weather, ...tables }).branches;
    expect(line.spans.map(({ bearingDeg }) => bearingDeg)).toEqual([90, 135, 135]);
  });

  test('what --lines says of a line comes first', () => {
    const { branches } = load({ buses, weather, lines: 'id,station,bearing,elevation_m\nA,south,,\nB,,30,\nC,,,' });
    expect([branches[0].station, course(branches[0])]).toEqual(['south', [[0, undefined]]]);
    expect(branches[1].spans).toEqual([{ bearingDeg: 30 }]);
  });

  test('a saved case keeps its spans under new weather, and takes its own day from it', () => {
    const { said: _, warnings: __, ...saved } = load({ buses, weather }, { date: '2024-07-10T06:00', hours: 3 });
    const again = load({ weather: weather.replaceAll(',3,100', ',1,100') }, {}, saved);
    expect([again.branches, again.start]).toEqual([saved.branches, '2024-07-10T06:00+00:00']);
    expect(again.stations[1].windSpeedMPerS).toBe(1);
  });

  test('a case with only angles takes the bearing of its station when a direction comes', () => {
    const { said: _, warnings: __, ...old } = load({ weather, lines: 'id,bearing\nA,20' });
    for (const branch of old.branches) delete branch.spans;
    for (const station of old.stations) delete station.windDirectionDeg;
    expect(load({ weather }, {}, old).branches[0].spans).toEqual([{ bearingDeg: 20 }]);
  });

  test('a far station is a warning', () => {
    expect(load({ buses: buses.replace('lat,lon', 'lon,lat'), weather }).said).toMatch(/\d{4} km from the nearest/);
  });
});

describe('buses', () => {
  test.each([
    ['x and y', 'name,x,y\n1,10.5,50'],
    ['a number beside a name', 'Bus Name;Bus ID;Latitude;Longitude\nAbel;1;50;10,5'],
    ['WKT', 'id,geometry\n1,POINT (10.5 50)'],
    ['GeoJSON', features([{ bus: 1 }, 'Point', [10.5, 50, 120]])],
  ])('as %s', (_, table) => {
    expect(load({ buses: table }).buses[0]).toMatchObject({ latitudeDeg: 50, longitudeDeg: 10.5 });
  });

  test.each([
    [{ buses: 'id,x,y\n1,500000,5400000' }, /line 2, column 3.*not a latitude/],
    [{ buses: 'id,lat,lon\n1,50,' }, /line 2.*both a latitude and a longitude/],
    [{ buses: 'id,lat,lon\n77,50,10' }, /no bus "77"/],
    [{ buses: 'id,lat,lon\n1,50,10\n1,51,10' }, /already has a row/],
    [
      {
        routes: features([
          { id: 'A' },
          'LineString',
          [
            [5e5, 5e6],
            [6e5, 5e6],
          ],
        ]),
      },
      /features\[0\].*in degrees/,
    ],
    [{ routes: 'id,wkt\nZ,"LINESTRING(0 0,1 1)"' }, /no branch "Z"/],
  ])('refuses %j', (tables, message) => expect(() => load(tables)).toThrow(message));
});

test('the parts of a route are joined at their nearest ends', () => {
  const longitudes = parseWktRoute('MULTILINESTRING((2 0,3 0),(2 0,1 0),(4 0,3 0))').map(([longitude]) => longitude);
  expect([...new Set(longitudes)]).toEqual([1, 2, 3, 4]);
});

test('`import` tells these files apart', () => {
  const texts = [
    JSON.stringify(network()),
    buses,
    features([{ id: 'A' }, 'LineString', CORNER]),
    JSON.stringify(openMeteoJson()),
  ];
  const files = texts.map((text) => save('file', text));
  expect(sortFiles(files, {})).toMatchObject({
    network: files[0],
    options: { buses: files[1], routes: files[2], weather: [files[3]] },
  });
});
