import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { loadCase } from '../../../src/cases/load-case.ts';
import { scratchFolder } from '../../support/cli.ts';

const bus = (id, baseKv, load = {}) => ({ id, baseKv, minVoltagePu: 0.9, maxVoltagePu: 1.1, ...load });
const branch = (id, from, to, rest) => ({ id, from, to, rPu: 0.01, xPu: 0.1, bPu: 0, ...rest });
const unit = (id, at, maxMw, linear) => ({
  ...{ id, bus: at, minMw: 10, maxMw, cost: { quadratic: 0, linear, fixed: 0 } },
  ...{ minUpHours: 0, minDownHours: 0, initialHours: 1, initialMw: 10, mustRun: true },
});

/** One period: 150 MW of load, two rated lines, one with no limit, and a transformer. */
export const network = () => ({
  format: 'heatline-case/1',
  name: 'square',
  baseMva: 100,
  periods: 1,
  periodMinutes: 60,
  buses: [
    bus('1', 138),
    bus('2', 138, { loadMw: 100, loadMvar: 20 }),
    bus('3', 138, { loadMw: 50, loadMvar: 5 }),
    bus('4', 230),
  ],
  branches: [
    branch('A', '1', '2', { ratingMva: 175, emergencyRatingMva: 220 }),
    branch('B', '2', '3', { ratingMva: 120 }),
    branch('C', '1', '3'),
    branch('T', '4', '1', { ratingMva: 400 }),
  ],
  units: [unit('G1', '4', 400, 20), unit('G2', '3', 40, 50)],
});

export const range = (length) => Array.from({ length }, (_, index) => index);
export const two = (value) => String(value).padStart(2, '0');
export const csv = (header, length, rowAt) => `${[header, ...range(length).map(rowAt)].join('\n')}\n`;

/** 25 readings from midnight on 10 July: the air is 10.5 + hour, the wind 2.5 and the sun 10 × hour. */
export const plainWeather = (stampAt = (hour) => `2024-07-${10 + Math.floor(hour / 24)} ${two(hour % 24)}:00`) =>
  csv(
    'time,air_temperature_c,wind_speed_m_per_s,irradiance_w_per_m2',
    25,
    (h) => `${stampAt(h)},${10.5 + h},2.5,${10 * h}`,
  );

export function save(name, content, folder = scratchFolder()) {
  const path = join(folder, name);
  writeFileSync(path, content);
  return path;
}

/** Loads the network with these tables, each saved under its option's name. */
export function load(tables, options = {}, grid = network(), folder = scratchFolder()) {
  const paths = Object.entries(tables).map(([key, content]) => [key, save(`${key}.csv`, content, folder)]);
  const loaded = loadCase(save('grid.json', JSON.stringify(grid), folder), {
    ...Object.fromEntries(paths),
    ...options,
  });
  return { ...loaded.case, warnings: loaded.warnings, said: (loaded.case.assumptions ?? []).join('\n') };
}

export const stationOf = (weather, options, lines) => load({ weather, ...(lines && { lines }) }, options).stations[0];

const epwRow = (month, day, hour, minute, air, sun, direction, wind) =>
  `1999,${month},${day},${hour},${minute},?9?9,${air},5,70,99000,0,0,300,${sun},0,0,0,0,0,0,${direction},${wind},0,0,9999,99999,9,999999999,0,0.1,0,88,0.2,0,0`;

/** 9 and 10 July. In each row the air is the hour's number, and the sun 10 times that. */
export const epw = ({ comment = '', air = (hour) => hour, perHour = 1 } = {}) =>
  csv(
    `LOCATION,Testville,-,XYZ,own,0,40.0,-75.0,-5.0,120\nDESIGN CONDITIONS,0\nCOMMENTS 2,${comment}\nDATA PERIODS,1,${perHour},Data,Sunday, 7/ 9, 7/10`,
    48 * perHour,
    (row) => {
      const [hours, part] = [Math.floor(row / perHour), (row % perHour) + 1];
      const hour = (hours % 24) + 1;
      return epwRow(
        7,
        9 + Math.floor(hours / 24),
        hour,
        (60 * part) / perHour,
        air(hour - 1 + part / perHour),
        10 * hour,
        90,
        3,
      );
    },
  );

export const tmy3 = ({ air = (hour) => hour, direction = 90, day = '07/10/1988' } = {}) =>
  csv(
    '1,"TEST, TOWN",NC,-5.0,36.1,-79.9,273\nDate (MM/DD/YYYY),Time (HH:MM),GHI (W/m^2),GHI source,Dry-bulb (C),Dew-point (C),Wdir (degrees),Wspd (m/s)',
    24,
    (row) => `${day},${two(row + 1)}:00,${10 * (row + 1)},1,${air(row + 1)},-3,${direction},3.0`,
  );

/** In UTC, for a place 7 hours behind. The air is the count of hours since the first row. */
export const nsrdb = () =>
  csv(
    'Source,Location ID,Latitude,Longitude,Time Zone,Elevation,Local Time Zone,Temperature Units,Wind Speed Units\nNSRDB,1,40,-108,0,2000,-7,c,m/s\nYear,Month,Day,Hour,Minute,GHI,Clearsky GHI,Wind Speed,Wind Direction,Temperature,,,',
    96,
    (row) => `2017,1,${1 + Math.floor(row / 48)},${(row >> 1) % 24},${30 * (row % 2)},0,9,2,180,${row / 2},,,`,
  );

/** In UTC, at 30° east. */
export const pvgis = () =>
  `${csv(
    'Latitude (decimal degrees): 45.000\nLongitude (decimal degrees): 30.000\nElevation (m): 250.0\nIrradiance Time Offset (h): 0.5\nmonth,year\n7,2011\ntime(UTC),T2m,RH,G(h),Gb(n),WS10m,WD10m',
    48,
    (row) => `201107${two(9 + Math.floor(row / 24))}:${two(row % 24)}00,${row},50,${10 * row},-0.0,1.5,200.0`,
  )}\nWD10m: wind direction (0 = N, 90 = E)\n\nA credit, 2001-2025\n`;

export const weatherFixture = (name) => `test/cases/inputs/fixtures/weather/${name}`;

export const openMeteoJson = ({ elevation = 7, cover = 0 } = {}) => ({
  ...{ latitude: 40.7, longitude: -74, utc_offset_seconds: -14400, elevation },
  hourly_units: { time: 'iso8601', temperature_2m: '°F', windspeed_10m: 'mp/h', cloudcover: '%' },
  hourly: {
    time: range(25).map((hour) => new Date(Date.UTC(2024, 6, 10, hour)).toISOString().slice(0, 16)),
    temperature_2m: range(25).map(() => 86),
    windspeed_10m: range(25).map(() => 10),
    cloudcover: range(25).map(() => cover),
  },
});

/** The readings of `pvgis`. */
export const pvgisJson = () => ({
  inputs: { location: { latitude: 45, longitude: 30, elevation: 250, irradiance_time_offset: 0.5 }, meteo_data: {} },
  outputs: {
    tmy_hourly: range(48).map((row) => ({
      'time(UTC)': `201107${two(9 + Math.floor(row / 24))}:${two(row % 24)}00`,
      ...{ T2m: row, 'G(h)': 10 * row, WS10m: 1.5 },
    })),
  },
});

/** 2 January. The sun is 10 times the hour that a row ends. */
export const solarAnywhere = () =>
  csv(
    '0,Town,NA,-5,44.5,-73.2,41,"Data Version: 3.6 / Averaging Method: End of Period"\nObservationTime(LST),Global Horizontal Irradiance (GHI) W/m2,AmbientTemperature (deg C),WindSpeed (m/s),Clear Sky GHI',
    24,
    (row) => `01/0${row < 23 ? 2 : 3}/2021 ${two((row + 1) % 24)}:00,${10 * (row + 1)},-2,2,900`,
  );

/** GeoJSON, from each feature's properties, type and coordinates. */
export const features = (...list) =>
  JSON.stringify({
    type: 'FeatureCollection',
    features: list.map(([properties, type, coordinates]) => ({
      type: 'Feature',
      properties,
      geometry: { type, coordinates },
    })),
  });
