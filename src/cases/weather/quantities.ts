// The columns of a weather table: their headings, units and missing-value codes.

import { quote } from '../../model/input-error.ts';
import type { Notes } from '../assembly/notes.ts';
import type { LoadOptions, TemperatureUnit, WindUnit } from '../load-options.ts';
import { hasHeading, headingKey, type Table } from '../tables/table.ts';
import { QUANTITIES, QUANTITY_NAMES, type Quantity, type Readings } from './record.ts';

const NAMES: Record<Quantity, string> = {
  air: '(air|ambient|outdoor|outside)?temp(erature)?(air)?|drybulb(temp(erature)?)?|ambient|air|tamb|tair|ta|tmp|t(?=2m|[cf]$)',
  wind: 'wind(speed|spd|velocity)?|wspd|ws',
  direction: 'winddir(ection)?|wdir|wd|direction',
  angle: '(wind|attack)?angle(ofattack)?',
  sun: 'ghi|gh|(solar|global|shortwave)?(horizontal)?(irradiance|radiation|irradiation)|solar|sun|allskysfcswdwn',
};

const TEMPERATURE_SPELLINGS: Record<TemperatureUnit, string> = {
  C: '(deg(rees?)?|a)?(c|celsius)',
  F: '(deg(rees?)?|a)?(f|fahrenheit)',
  K: 'k|kelvin',
};
const WIND_SPELLINGS: Record<WindUnit, string> = {
  'm/s': 'ms1?|mps|mpers(econd)?|msec',
  'km/h': 'kmhr?|kph|kmph|kmperh(our)?',
  mph: 'mph|mih',
  knots: 'kts?|kn|knots?',
  'ft/s': 'fts|fps|ftpers',
};
const SPELLINGS: Record<Quantity, Record<string, string>> = {
  air: TEMPERATURE_SPELLINGS,
  wind: WIND_SPELLINGS,
  direction: { deg: 'deg(rees?)?' },
  angle: { deg: 'deg(rees?)?' },
  sun: { 'W/m2': 'wh?(per)?(m2|sqm)', 'kW/m2': 'kwh?(per)?m2', 'W/ft2': 'w(per)?ft2' },
};

const TO_SI: Record<string, (value: number) => number> = {
  F: (value: number): number => ((value - 32) * 5) / 9,
  K: (value: number): number => value - 273.15,
  'km/h': (value: number): number => value / 3.6,
  mph: (value: number): number => value * 0.44704,
  knots: (value: number): number => (value * 1852) / 3600,
  'ft/s': (value: number): number => value * 0.3048,
  'kW/m2': (value: number): number => value * 1000,
  'W/ft2': (value: number): number => value / 0.3048 ** 2,
};

/** What Earth's weather can be, in SI units. A pyranometer reads a little below zero at night. */
const POSSIBLE: Record<Quantity, readonly [number, number]> = {
  air: [-90, 60],
  wind: [0, 90],
  direction: [0, 360],
  angle: [0, 180],
  sun: [-50, 1600],
};
const MISSING_CODES = new Set([-99, -99.9, -999, -999.9, -9900, -9999, -9999.9, 99, 99.9, 999, 999.9, 9999, 99999]);
/** With no unit named, air above this is not taken for °C. */
const HOTTEST_UNLABELLED_C = 50;

const HEADINGS = Object.fromEntries(
  QUANTITIES.map((quantity) => {
    const units = Object.values(SPELLINGS[quantity]).join('|');
    return [quantity, new RegExp(`^(?:${NAMES[quantity]})(?:at)?(?:(?<height>\\d+)m)?(?:in)?(?<unit>${units})?$`)];
  }),
) as Record<Quantity, RegExp>;

const withoutBrackets = (heading: string): string => heading.split(/[([]/)[0];

export function isWeatherHeader(cells: readonly string[]): boolean {
  // A title such as "Temperature" has no second cell.
  const names = cells.length > 1 ? [...cells, ...cells.map(withoutBrackets)] : [];
  return hasHeading(names, HEADINGS.air) || hasHeading(names, HEADINGS.wind);
}

interface Column {
  readonly index: number;
  readonly unit?: string;
  readonly heightM?: number;
}

function unitNamed(quantity: Quantity, spelling: string | undefined): string | undefined {
  const key = headingKey(spelling ?? '');
  return Object.entries(SPELLINGS[quantity]).find(([, pattern]) => new RegExp(`^(${pattern})$`).test(key))?.[0];
}

function takeColumn(table: Table, quantity: Quantity): Column | undefined {
  const pattern = HEADINGS[quantity];
  const index = table.column(pattern);
  if (index !== undefined) {
    const { height, unit } = pattern.exec(table.keys[index])?.groups ?? {};
    return { index, unit: unitNamed(quantity, unit), heightM: Number(height) || undefined };
  }
  const odd = table.header.cells.findIndex((cell) => pattern.test(headingKey(withoutBrackets(cell))));
  if (odd < 0) return undefined;
  const units = Object.keys(SPELLINGS[quantity]).join(', ');
  return table.fail(table.header, odd, `this unit of ${QUANTITY_NAMES[quantity]} is not known. Use ${units}`);
}

function readValues(table: Table, quantity: Quantity, index: number, unit: string | undefined): number[] {
  const [least, most] = POSSIBLE[quantity];
  const toSi = TO_SI[unit ?? ''] ?? ((value: number): number => value);
  return table.rows.map((row) => {
    const isVariable = quantity === 'direction' && /^(vrb|var|variable|calm)$/i.test(table.text(row, index));
    const written = isVariable ? undefined : (compassDeg(quantity, table.text(row, index)) ?? table.number(row, index));
    if (written === undefined) return Number.NaN;
    const value = toSi(written);
    if (value >= least && value <= most) return quantity === 'sun' ? Math.max(0, value) : value;
    if (MISSING_CODES.has(written)) return Number.NaN;
    const flag = { air: '. Is it in the unit of --temperature-unit?', wind: '. Is it in the unit of --wind-unit?' };
    const advice = quantity === 'air' || quantity === 'wind' ? flag[quantity] : '';
    const reading = `${quote(table.text(row, index))}${unit ? ` ${unit}` : ''}`;
    return table.fail(row, index, `${reading} is not a possible ${QUANTITY_NAMES[quantity]}${advice}`);
  });
}

const COMPASS = 'N NNE NE ENE E ESE SE SSE S SSW SW WSW W WNW NW NNW'.split(' ');

function compassDeg(quantity: Quantity, text: string): number | undefined {
  const point = quantity === 'direction' ? COMPASS.indexOf(text.toUpperCase()) : -1;
  return point < 0 ? undefined : point * 22.5;
}

/** Reading °F as °C only lowers ratings, so it is assumed where the values allow it. */
function assumeCelsius(table: Table, index: number, notes: Notes): TemperatureUnit {
  const hot = table.rows.find((row) => {
    const value = table.number(row, index) ?? 0;
    return value > HOTTEST_UNLABELLED_C && !MISSING_CODES.has(value);
  });
  if (hot)
    table.fail(
      hot,
      index,
      `${quote(table.text(hot, index))} is too hot for °C and may be °F. Give --temperature-unit C, F or K`,
    );
  notes.assume(
    `Weather: ${table.fileName} names no unit of temperature. It is read as °C, not °F (--temperature-unit).`,
  );
  return 'C';
}

function assumeMetresPerSecond(table: Table, index: number, airUnit: string | undefined, notes: Notes): WindUnit {
  if (airUnit === 'F')
    table.fail(table.header, index, 'beside °F, a wind speed with no unit may be mph, knots or m/s. Give --wind-unit');
  notes.assume(`Weather: ${table.fileName} names no unit of wind speed. It is read as m/s (--wind-unit).`);
  return 'm/s';
}

/** `formatUnits` are the units that the file's format lays down. A unit in the file outranks the user's flag. */
export function readQuantities(
  table: Table,
  formatUnits: Partial<Record<Quantity, string>> | undefined,
  options: LoadOptions,
  notes: Notes,
): { readings: Readings; windHeightM?: number } {
  const flagUnits: Partial<Record<Quantity, string>> = { air: options.temperatureUnit, wind: options.windUnit };
  const readings: Readings = {};
  const units: Partial<Record<Quantity, string>> = {};
  let windHeightM: number | undefined;
  for (const quantity of QUANTITIES) {
    const column = takeColumn(table, quantity);
    if (!column) continue;
    const [stated, flagged] = [column.unit ?? unitNamed(quantity, formatUnits?.[quantity]), flagUnits[quantity]];
    if (stated && flagged && stated !== flagged)
      notes.warn(`${table.fileName} gives its ${QUANTITY_NAMES[quantity]} in ${stated}, so ${flagged} is not used`);
    units[quantity] = stated ?? flagged;
    if (quantity === 'air') units.air ??= assumeCelsius(table, column.index, notes);
    if (quantity === 'wind') {
      units.wind ??= assumeMetresPerSecond(table, column.index, units.air, notes);
      windHeightM = column.heightM;
    }
    readings[quantity] = readValues(table, quantity, column.index, units[quantity]);
  }
  return { readings, windHeightM };
}
