// Which column of a weather table holds which quantity, in what unit and from what height.
import { convert, type Measure, measure, measureOf, unitsInHeading } from '../tables/measures.ts';
import { headingKey, type Table } from '../tables/table.ts';
import { QUANTITY_NAMES, type Quantity } from './record.ts';

/** A wind may come as its parts towards the east and the north. */
export type Measured = Quantity | 'eastward' | 'northward';

const NAMES: Record<Measured, string> = {
  air: '(air|ambient|outdoor|outside)?temp(erature)?(air)?|drybulb(temp(erature)?)?|ambient|air|tamb|tair|ta|tmp|t(?=2m)',
  wind: 'wind(speed|spd|velocity)?|wspd|ws|wndspeed',
  direction: 'wi?nddir(ection)?|wdir|wd|direction',
  angle: '(wind|attack)?angle(ofattack)?',
  sun: 'ghi|gh|(solar|global|shortwave)?(horizontal)?(irradiance|radiation|irradiation)|solar|sun|allskysfcswdwn|ssrd',
  cloud: '(total)?cloud(s|cover|amt|amount)?|tcc|cldc',
  eastward: 'u(?=\\d)|windu|uwind|ucomponentofwind',
  northward: 'v(?=\\d)|windv|vwind|vcomponentofwind',
};
export const WANTED_UNITS: Record<Measured, Measure> = {
  air: measure('°C'),
  wind: measure('m/s'),
  direction: measure('deg'),
  angle: measure('deg'),
  sun: measure('W/m2'),
  cloud: measure('%'),
  eastward: measure('m/s'),
  northward: measure('m/s'),
};
/** Shares of the sky, which only clouds are measured in. */
const SKY_SHARES: Record<string, number> = { okta: 12.5, oktas: 12.5, tenths: 10, fraction: 100 };
const LONGEST_UNIT = 16;

const patterns = (end: string): Record<Measured, RegExp> =>
  Object.fromEntries(
    Object.entries(NAMES).map(([quantity, names]) => [quantity, new RegExp(`^(?:${names})${end}`)]),
  ) as Record<Measured, RegExp>;
const STARTS = patterns('');
const HEADINGS = patterns('(?:at)?(?:(?<height>\\d+)m|(?<=^[uv])(?<level>\\d+))?(?:in)?$');

/** Undefined unless it is a unit of this quantity. Irradiance may be given as the energy of a step. */
export function unitOf(quantity: Measured, spelling: string | undefined): Measure | undefined {
  const wanted = WANTED_UNITS[quantity];
  const key = headingKey(spelling ?? '');
  if (quantity === 'cloud' && Object.hasOwn(SKY_SHARES, key))
    return { ...wanted, symbol: key, factor: SKY_SHARES[key] };
  const unit = spelling ? measureOf(spelling) : undefined;
  return unit && convert(1, unit, wanted, quantity === 'sun' ? { hours: 1 } : {}) !== undefined ? unit : undefined;
}

export interface Label {
  readonly unit?: Measure;
  readonly heightM?: number;
}

function labelOf(quantity: Measured, heading: string): Label | undefined {
  const key = headingKey(heading).replace(quantity === 'air' ? /^t(?=[cf]$)/ : /^$/, 'temp');
  if (!STARTS[quantity].test(key)) return undefined;
  // A heading may have lost the marks between its name and its unit, as in `windms`.
  const cuts = Array.from({ length: Math.min(LONGEST_UNIT, key.length) }, (_, length) => key.length - length);
  const readings = [
    ...unitsInHeading(heading).map(({ name, unit }) => [headingKey(name), unit.symbol]),
    ...cuts.map((cut) => [key.slice(0, cut), key.slice(cut)]),
  ];
  for (const [name, spelling] of readings) {
    const match = HEADINGS[quantity].exec(name);
    const unit = match ? unitOf(quantity, spelling) : undefined;
    if (match && (unit || spelling === ''))
      return { unit, heightM: Number(match.groups?.height ?? match.groups?.level) || undefined };
  }
  return undefined;
}

const hasName = (quantity: Measured, heading: string): boolean =>
  HEADINGS[quantity].test(headingKey(heading.split(/[([]/)[0]));

export function isWeatherHeader(cells: readonly string[]): boolean {
  const holds = (quantity: Measured): boolean =>
    cells.some((cell) => hasName(quantity, cell) || labelOf(quantity, cell));
  // A title such as "Temperature" has no second cell.
  return cells.length > 1 && (holds('air') || holds('wind'));
}

export interface Column extends Label {
  readonly index: number;
}

/** Of several heights, the one nearest to `nearM` is taken. Two columns of one height are refused. */
export function takeColumn(table: Table, quantity: Measured, nearM: number): Column | undefined {
  const { cells } = table.header;
  const distance = ({ heightM = nearM }: Label): number => Math.abs(Math.log(heightM / nearM));
  const columns = table.matching(/^./).flatMap((index) => {
    const label = labelOf(quantity, cells[index]);
    return label ? { ...label, index } : [];
  });
  const [best, ...others] = columns.sort((a, b) => distance(a) - distance(b));
  if (best) {
    const twin = others.find(({ heightM }) => heightM === best.heightM || !heightM || !best.heightM);
    if (twin)
      table.fail(table.header, twin.index, `this repeats column ${best.index + 1}. Remove or rename one of the two`);
    table.take(best.index);
    return best;
  }
  const odd = cells.findIndex((cell) => hasName(quantity, cell));
  if (odd < 0 || quantity === 'cloud') return undefined;
  const name = quantity === 'eastward' || quantity === 'northward' ? 'wind speed' : QUANTITY_NAMES[quantity];
  return table.fail(
    table.header,
    odd,
    `this unit of ${name} is not known. Use one such as ${WANTED_UNITS[quantity].symbol}`,
  );
}
