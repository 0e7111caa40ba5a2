// The readings of a weather table in SI units, with NaN for each missing one.
import { quote } from '../../model/input-error.ts';
import { RADIANS_PER_DEGREE } from '../../model/thermal/wind.ts';
import type { Notes } from '../assembly/notes.ts';
import type { LoadOptions } from '../load-options.ts';
import { convert, type Measure } from '../tables/measures.ts';
import type { Table } from '../tables/table.ts';
import { type Column, type Measured, takeColumn, unitOf, WANTED_UNITS } from './columns.ts';
import type { Site, Units } from './formats/sheet.ts';
import { QUANTITY_NAMES, type Quantity, type Readings } from './record.ts';

export const DEFAULT_LINE_HEIGHT_M = 10;
const SCREEN_HEIGHT_M = 2;

/** What Earth's weather can be, in SI units. A pyranometer reads a little below zero at night. */
const POSSIBLE: Record<Measured, readonly [number, number]> = {
  air: [-90, 60],
  wind: [0, 90],
  direction: [0, 360],
  angle: [0, 180],
  sun: [-50, 1600],
  cloud: [0, 112.5],
  eastward: [-60, 60],
  northward: [-60, 60],
};
const MISSING_CODES = new Set([-99, -99.9, -999, -999.9, -9900, -9999, -9999.9, 99, 99.9, 999, 999.9, 9999, 99999]);
/** With no unit named, air above this is not taken for °C. */
const HOTTEST_UNLABELLED_C = 50;

const COMPASS = 'N NNE NE ENE E ESE SE SSE S SSW SW WSW W WNW NW NNW'.split(' ');

function compassDeg(text: string): number | undefined {
  if (/^(vrb|var|variable|calm)$/i.test(text)) return Number.NaN;
  const point = COMPASS.indexOf(text.toUpperCase());
  return point < 0 ? undefined : point * 22.5;
}

const kindOf = (quantity: Measured): Quantity =>
  quantity === 'eastward' || quantity === 'northward' ? 'wind' : quantity;

class QuantityReader {
  windHeightM: number | undefined;
  private isFahrenheit = false;

  constructor(
    private readonly table: Table,
    private readonly site: Site,
    private readonly stepMinutes: number,
    private readonly options: LoadOptions,
    private readonly notes: Notes,
  ) {}

  read(quantity: Measured, nearM: number): number[] | undefined {
    const column = takeColumn(this.table, quantity, nearM);
    if (!column) return undefined;
    if (kindOf(quantity) === 'wind') this.windHeightM = column.heightM;
    const unit = this.unitFor(kindOf(quantity), column);
    if (quantity === 'air') this.isFahrenheit = unit.factor !== 1;
    return this.values(quantity, column.index, unit);
  }

  /** A unit in the file, or one that its format lays down, outranks the user's flag. */
  private unitFor(quantity: Quantity, { index, unit }: Column): Measure {
    const { table, site, options, notes } = this;
    const flags: Units = { air: options.temperatureUnit, wind: options.windUnit };
    const [inCell, ofFormat] = [table.unitIn(table.rows[0], index)?.symbol, site.units?.[quantity]];
    const stated = unit ?? unitOf(quantity, inCell) ?? unitOf(quantity, ofFormat);
    if (!stated && ofFormat)
      table.fail(table.header, index, `${quote(ofFormat)} is not a unit of ${QUANTITY_NAMES[quantity]}`);
    const flagged = unitOf(quantity, flags[quantity]);
    if (stated && flagged && convert(1, stated, flagged) !== 1)
      notes.warn(
        `${table.fileName} gives its ${QUANTITY_NAMES[quantity]} in ${stated.symbol}, so ${flagged.symbol} is not used`,
      );
    return stated ?? flagged ?? this.assumeUnit(quantity, index);
  }

  private assumeUnit(quantity: Quantity, index: number): Measure {
    const { table, site, notes } = this;
    const usual = unitOf(quantity, site.usualUnits?.[quantity]);
    const flag = quantity === 'air' ? '--temperature-unit' : '--wind-unit';
    const tell = (unit: string): void =>
      notes.assume(
        `Weather: ${table.fileName} names no unit of ${quantity === 'air' ? 'temperature' : QUANTITY_NAMES[quantity]}. It is read as ${unit}.`,
      );
    if (usual) {
      if (quantity === 'air' || quantity === 'wind') tell(`${usual.symbol}, as ${site.format} gives it (${flag})`);
      return usual;
    }
    if (quantity === 'air') {
      this.refuseFahrenheit(index);
      tell(`°C, not °F (${flag})`);
    } else if (quantity === 'wind') {
      if (this.isFahrenheit)
        table.fail(table.header, index, `beside °F, a wind speed with no unit may be mph, knots or m/s. Give ${flag}`);
      tell(`m/s (${flag})`);
    } else if (quantity === 'cloud') tell('per cent');
    return WANTED_UNITS[quantity];
  }

  /** Reading °F as °C only lowers ratings, so it is assumed where the values allow it. */
  private refuseFahrenheit(index: number): void {
    const { table } = this;
    table.convertColumn(index, WANTED_UNITS.air, WANTED_UNITS.air);
    const hot = table.rows.find((row) => {
      const value = table.number(row, index) ?? 0;
      return value > HOTTEST_UNLABELLED_C && !MISSING_CODES.has(value);
    });
    const advice = 'is too hot for °C and may be °F. Give --temperature-unit C, F or K';
    if (hot) table.fail(hot, index, `${quote(table.text(hot, index))} ${advice}`);
  }

  private values(quantity: Measured, index: number, unit: Measure): number[] {
    const { table } = this;
    const [least, most] = POSSIBLE[quantity];
    const basis = { hours: this.stepMinutes / 60 };
    // Missing-value codes are told from the number as written, so a column is converted here.
    table.convertColumn(index, unit, unit);
    return table.rows.map((row) => {
      const text = table.text(row, index);
      const point = quantity === 'direction' ? compassDeg(text) : undefined;
      if (point !== undefined) return point;
      const written = table.number(row, index);
      if (written === undefined) return Number.NaN;
      const value = convert(written, unit, WANTED_UNITS[quantity], basis) ?? Number.NaN;
      // 9 oktas is a sky that cannot be seen.
      if (quantity === 'cloud' && value >= least && value <= most) return value > 100 ? Number.NaN : value;
      if (value >= least && value <= most) return quantity === 'sun' ? Math.max(0, value) : value;
      if (MISSING_CODES.has(written)) return Number.NaN;
      const kind = kindOf(quantity);
      const flag = { air: '. Is it in the unit of --temperature-unit?', wind: '. Is it in the unit of --wind-unit?' };
      const advice = kind === 'air' || kind === 'wind' ? flag[kind] : '';
      return table.fail(row, index, `${quote(text)} ${unit.symbol} is not a possible ${QUANTITY_NAMES[kind]}${advice}`);
    });
  }
}

/** The direction is where the wind comes from, against its parts. */
function fromParts(eastward: readonly number[], northward: readonly number[]): Readings {
  return {
    wind: eastward.map((east, row) => Math.hypot(east, northward[row])),
    direction: eastward.map((east, row) => 180 + Math.atan2(east, northward[row]) / RADIANS_PER_DEGREE),
  };
}

export function readQuantities(
  table: Table,
  site: Site,
  stepMinutes: number,
  options: LoadOptions,
  notes: Notes,
): { readings: Readings; windHeightM?: number } {
  const reader = new QuantityReader(table, site, stepMinutes, options, notes);
  const lineHeightM = options.lineHeight ?? DEFAULT_LINE_HEIGHT_M;
  const read = (quantity: Measured): number[] | undefined => reader.read(quantity, reader.windHeightM ?? lineHeightM);
  const all: Readings = { air: reader.read('air', SCREEN_HEIGHT_M), wind: read('wind'), direction: read('direction') };
  const [eastward, northward] = all.wind ? [] : [read('eastward'), read('northward')];
  if (eastward && northward) Object.assign(all, fromParts(eastward, northward));
  else if (eastward ?? northward) table.fail(table.header, undefined, 'the wind needs both its u and its v part');
  Object.assign(all, { angle: read('angle'), sun: read('sun') });
  if (!all.sun) all.cloud = read('cloud');
  const readings = Object.fromEntries(Object.entries(all).filter(([, values]) => values));
  return { readings, windHeightM: reader.windHeightM };
}
