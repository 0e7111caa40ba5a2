// The one table of units of measure. Others are built from these: `MW/min`, `$ per kWh`, `J m-2`, `ohm/mile`.

/** Money has no dimension, since prices seldom name their currency. */
const BASES = ['W', 'var', 'VA', 'V', 'A', 'ohm', 'm', 'h', 'K', 'deg', '%', 'pu'] as const;
type Powers = Partial<Record<(typeof BASES)[number], number>>;

export interface Measure {
  /** As it was written. */
  readonly symbol: string;
  /** Equal for units that convert into each other. */
  readonly dimension: string;
  /** In base units, a value is `(value + offset) * factor`. */
  readonly factor: number;
  readonly offset: number;
}

type Entry = readonly [spellings: string, powers: Powers, factor?: number, offset?: number];

const ENERGY = { W: 1, h: 1 };
const SPEED = { m: 1, h: -1 };
const PREFIXED: readonly Entry[] = [
  ['w|watts?', { W: 1 }],
  ['var', { var: 1 }],
  ['va', { VA: 1 }],
  ['v|volts?', { V: 1 }],
  ['a|amps?|amperes?', { A: 1 }],
  ['j|joules?', ENERGY, 1 / 3600],
  ['[$€£]|usd|eur|gbp', {}],
];
const PLAIN: readonly Entry[] = [
  ['¢|ct|cents?', {}, 0.01],
  ['mmbtu', ENERGY, 293_071.07],
  ['ohms?|ω', { ohm: 1 }],
  ['mm', { m: 1 }, 1e-3],
  ['cm', { m: 1 }, 1e-2],
  ['m|meters?|metres?', { m: 1 }],
  ['km', { m: 1 }, 1e3],
  ['in|inch(es)?', { m: 1 }, 0.0254],
  ['ft|foot|feet', { m: 1 }, 0.3048],
  ['kft', { m: 1 }, 304.8],
  ['mi|miles?', { m: 1 }, 1609.344],
  ['sqm', { m: 2 }],
  ['s|secs?|seconds?', { h: 1 }, 1 / 3600],
  ['mins?|minutes?', { h: 1 }, 1 / 60],
  ['h|hrs?|hours?', { h: 1 }],
  ['d|days?', { h: 1 }, 24],
  ['kts?|kn|knots?', SPEED, 1852],
  ['°?k|kelvins?', { K: 1 }],
  ['°?(c|celsius)', { K: 1 }, 1, 273.15],
  ['°?(f|fahrenheit)', { K: 1 }, 5 / 9, 459.67],
  ['°', { deg: 1 }],
  ['rad|radians?', { deg: 1 }, 180 / Math.PI],
  ['%|pct', { '%': 1 }],
  ['pu', { pu: 1 }],
];
/** Headings are often in lower case, and no grid is measured in milliwatts: `m` is mega. */
const PREFIXES = new Map(
  Object.entries({ '': 1, k: 1e3, kilo: 1e3, m: 1e6, mega: 1e6, g: 1e9, giga: 1e9, t: 1e12, tera: 1e12 }),
);
/** Quotients as they stand in a heading that has lost its slash. */
const SQUASHED: readonly (readonly [RegExp, string])[] = [
  [/^(ms1?|mps|msec)$/, 'm/s'],
  [/^(kmhr?|km?ph)$/, 'km/h'],
  [/^(mph|mih)$/, 'mi/h'],
  [/^(fts|fps)$/, 'ft/s'],
  [/^([km]?(?:wh?|j))((?:m|ft)2|sqm)$/, '$1/$2'],
  [/^(ohms?)(km|mi|mile|kft)$/, '$1/$2'],
];
const LONGEST_SPELLING = 40;

const TERMS = [...PLAIN, ...PREFIXED].map((entry) => {
  const prefix = PREFIXED.includes(entry) ? `(?<prefix>${[...PREFIXES.keys()].join('|')})` : '';
  const hours = prefix && '(?<hours>h|hrs?|hours?)?';
  return { entry, pattern: new RegExp(`^${prefix}(?:${entry[0]})(?<power>-?[1-3])?${hours}$`) };
});

/** In lower case, with a space between terms and `/` as one of them. */
function normalised(spelling: string): string {
  const text = spelling
    .replace(/Â?[°º]/g, '°')
    .normalize('NFKC')
    .toLowerCase()
    .replace(/\*\*|[\^.()[\]]/g, '')
    .replace(/−/g, '-')
    .replace(/[\s_*·]+|-(?=[a-z])/g, ' ');
  const squashed = text.replace(/[ -]/g, '');
  const [pattern, quotient] = SQUASHED.find(([known]) => known.test(squashed)) ?? [];
  return (pattern && quotient ? squashed.replace(pattern, quotient) : text)
    .replace(/per ?cent(age)?( of \w+)?|% of \w+/, '%')
    .replace(/per ?unit/, 'pu')
    .replace(/(deg(rees?)?|°) ?/, '°')
    .replace(/\/|(?<!am)per/g, ' / ')
    .trim();
}

/** `mW` may be a slip for MW, and the other prefixes have no use in a grid. Such a unit converts to nothing. */
const ODD_PREFIX = /(?<![A-Za-z])([mµμunpcdhPE]|da)(Wh?|J|VA)(?![A-Za-z])/;
export const DOUBTFUL = 'doubtful';

/** Undefined for text that is no unit. */
export function measureOf(spelling: string): Measure | undefined {
  if (spelling.length > LONGEST_SPELLING) return undefined;
  const odd = ODD_PREFIX.exec(spelling);
  if (odd)
    return measureOf(spelling.replace(odd[0], odd[2])) && { ...measure('W'), symbol: odd[0], dimension: DOUBTFUL };
  const terms = normalised(spelling).split(/ +/);
  const powers = BASES.map(() => 0);
  let [factor, offset, sign] = [1, 0, 1];
  for (const term of terms) {
    if (term === '/') {
      sign = -1;
      continue;
    }
    const found = TERMS.find(({ pattern }) => pattern.test(term));
    if (!found) return undefined;
    const [, own, ownFactor = 1, ownOffset = 0] = found.entry;
    const { prefix = '', power = '1', hours } = found.pattern.exec(term)?.groups ?? {};
    const exponent = sign * Number(power);
    for (const [at, base] of BASES.entries())
      powers[at] += exponent * (own[base] ?? 0) + (hours && base === 'h' ? sign : 0);
    factor *= (ownFactor * (PREFIXES.get(prefix) ?? 1)) ** exponent;
    if (terms.length === 1) offset = ownOffset;
  }
  return terms.at(-1) === '/' ? undefined : { symbol: spelling.trim(), dimension: powers.join(), factor, offset };
}

/** A unit that the code itself names. */
export function measure(symbol: string): Measure {
  const known = measureOf(symbol);
  if (!known) throw new Error(`${symbol} is not in the table of units`);
  return known;
}

/** What lets a value cross from one dimension to another. */
export interface Basis {
  /** What 100% is, in the unit wanted. */
  readonly whole?: number;
  /** The length of the interval over which an energy was summed. */
  readonly hours?: number;
}

const PER_CENT = measure('%');
const HOUR_AT = BASES.indexOf('h');

function isSumOf(amount: Measure, rate: Measure): boolean {
  const summed = rate.dimension.split(',').map((power, at) => Number(power) + Number(at === HOUR_AT));
  return summed.join() === amount.dimension;
}

/** Undefined where the one cannot become the other. */
export function convert(value: number, from: Measure, to: Measure, { whole, hours }: Basis = {}): number | undefined {
  const tidy = (converted: number): number => Number(converted.toPrecision(13));
  const scaled = ((value + from.offset) * from.factor) / to.factor;
  if (from.dimension === to.dimension)
    return from.factor === to.factor && from.offset === to.offset ? value : tidy(tidy(scaled) - to.offset);
  if (whole !== undefined && from.dimension === PER_CENT.dimension) return tidy((value * from.factor * whole) / 100);
  return hours !== undefined && isSumOf(from, to) ? tidy(scaled / hours) : undefined;
}

export interface Labelled {
  readonly name: string;
  readonly unit: Measure;
}

const WORD_START = /(?<=[\s_,-])[^\s_,-]|(?<=[a-z])[A-Z]|(?<![\s_,([-])[([$€£%°º/]/g;
const MOST_WORDS_OF_A_UNIT = 6;

/** Each way to read a heading as a name and then a unit, the longest unit first: `Load (kW)`, `ramp_mw_per_min`. */
export function unitsInHeading(heading: string): Labelled[] {
  const text = heading.slice(0, 200);
  const starts = [...text.matchAll(WORD_START)].slice(-MOST_WORDS_OF_A_UNIT).map(({ index }) => index);
  return [0, ...starts].flatMap((at) => {
    const [name, rest] = [text.slice(0, at).replace(/[\s_,-]+$/, ''), text.slice(at)];
    const isBracketed = /^[([][^()[\]]*[)\]]$/.test(rest);
    const unit = measureOf((isBracketed ? rest.slice(1, -1) : rest).replace(/^in[\s_](?=.)/i, ''));
    // A letter alone is a name.
    return unit && (at > 0 || text.length > 1) ? [{ name, unit }] : [];
  });
}
