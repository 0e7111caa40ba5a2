// How `heatline import` grows with its tables, up to ten times 1,354 buses. Run `npm run build` first.
import { mkdtempSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { caseJsonLines } from '../src/cases/files/case-json.ts';
import { writeFileWhole } from '../src/cases/files/write-file.ts';
import { type CsvCell, csvLines } from '../src/cli/csv.ts';
import { type Case, seriesAt } from '../src/model/case.ts';
import { weatherAt } from '../src/model/thermal/weather.ts';
import { generateCase } from './generator/generate-case.ts';
import { runChild } from './support/child.ts';
import { markdownTable, threeDigits } from './support/table.ts';

const BUSES = 1354;
const HOURS = 36;
const SCALES = [1, 3, 10];

/** The network as one period with no conductors, and all the rest as tables. */
function takeApart(grid: Case): Record<string, Iterable<string>> {
  const { buses, branches, units, stations = [] } = grid;
  const hours = Array.from({ length: HOURS + 1 }, (_, hour) => hour);
  const network: Case = {
    ...{ format: grid.format, name: grid.name, baseMva: grid.baseMva, periods: 1, periodMinutes: 60, units },
    buses: buses.map((bus) => ({ ...bus, loadMw: seriesAt(bus.loadMw, 0), loadMvar: seriesAt(bus.loadMvar, 0) })),
    branches: branches.map(({ id, from, to, rPu, xPu, bPu, tap, ratingMva }) => ({
      id,
      from,
      to,
      rPu,
      xPu,
      bPu,
      tap,
      ratingMva,
    })),
  };
  const weather = stations.flatMap((station) =>
    hours.map((hour): CsvCell[] => {
      const { airTemperatureC, windSpeedMPerS, irradianceWPerM2 } = weatherAt(station, 60 * hour);
      return [station.id, hour, airTemperatureC, windSpeedMPerS, (10 * hour) % 360, irradianceWPerM2];
    }),
  );
  const loads = buses.flatMap(({ id, loadMw }) =>
    hours.slice(0, HOURS).map((hour) => [hour, id, seriesAt(loadMw, hour)]),
  );
  const lines = branches.filter(({ station }) => station).map(({ id, station }, index) => [id, station, index % 180]);
  return {
    'network.json': caseJsonLines(network),
    'weather.csv': csvLines(['station', 'hour', 'temp_c', 'wind_ms', 'wind_direction', 'ghi'], weather),
    'load.csv': csvLines(['hour', 'bus', 'mw'], loads),
    'lines.csv': csvLines(['id', 'station', 'bearing'], lines),
    'units.csv': csvLines(
      ['id', 'min_up_hours'],
      units.map(({ id }) => [id, 2]),
    ),
  };
}

const folder = mkdtempSync(join(tmpdir(), 'heatline-bench-'));
try {
  const runs: { buses: number; megabytesIn: number; seconds: number; peakMegabytes: number }[] = [];
  for (const scale of SCALES) {
    const buses = scale * BUSES;
    const grid = generateCase({ seed: 1, buses, periods: HOURS, contingencies: 0, stations: 5 * scale });
    const paths = Object.entries(takeApart(grid)).map(([name, content]) => {
      writeFileWhole(join(folder, name), content);
      return join(folder, name);
    });
    const command = ['dist/cli.js', 'import', ...paths, '-o', join(folder, 'case.json')];
    const run = await runChild(process.execPath, command, { timeLimitSeconds: 120 });
    if (run.exitCode !== 0) throw new Error(run.stderr);
    const megabytesIn = paths.reduce((sum, path) => sum + statSync(path).size, 0) / 2 ** 20;
    runs.push({ buses, megabytesIn, seconds: run.wallSeconds, peakMegabytes: run.peakMegabytes ?? Number.NaN });
  }
  const rows = runs.map(({ buses, megabytesIn, seconds, peakMegabytes }) => [
    buses,
    ...[megabytesIn, seconds, seconds / runs[0].seconds, peakMegabytes, peakMegabytes / runs[0].peakMegabytes].map(
      threeDigits,
    ),
  ]);
  console.log(markdownTable(['buses', 'MB read', 'seconds', 'times the first', 'peak MB', 'times the first'], rows));
} finally {
  rmSync(folder, { recursive: true, force: true });
}
