// Lines, transformers and links.
import type { Branch, DcLine } from '../../../model/case.ts';
import { quote } from '../../../model/input-error.ts';
import { MAX_ROUTE_POINTS } from '../../schema/shape.ts';
import { parseWktRoute } from '../../weather/places/wkt.ts';
import { scaled } from '../folder/series.ts';
import type { Entry } from '../folder/sheet.ts';
import { BASE_MVA } from '../instance-import.ts';
import { nonZero } from '../notes.ts';
import { CONDUCTANCE_NOTE } from './buses.ts';
import { Components, type PypsaFolder } from './components.ts';
import { type LineType, lineTypes, type TransformerType, transformerTypes } from './standard-types.ts';

const ROUTE_COLUMNS = ['wkt_srid_4326', 'geometry'];
const NONE = Number.NaN;

/** In ohms and siemens for a line, and in p.u. of its own rating for a transformer. */
type Impedance = Record<'r' | 'x' | 'g' | 'b', number>;

function givenImpedance(entry: Entry): Impedance {
  const [r, x, g, b] = ['r', 'x', 'g', 'b'].map((attribute) => entry.optional(attribute) ?? 0);
  return { r, x, g, b };
}

function typeOf<Type>(entry: Entry, types: ReadonlyMap<string, Type>): Type | undefined {
  return entry.text('type') === '' ? undefined : entry.among('type', types, 'type');
}

const circuitsOf = (entry: Entry): number => entry.optional('num_parallel', { above: 0 }) ?? 1;

function lineImpedance(entry: Entry, type: LineType): Impedance {
  const [km, circuits] = [entry.number('length', { above: 0 }), circuitsOf(entry)];
  const b = 2 * Math.PI * type.hertz * type.nanofaradPerKm * 1e-9 * km * circuits;
  return { r: (type.rOhmPerKm * km) / circuits, x: (type.xOhmPerKm * km) / circuits, g: 0, b };
}

function routeOf(entry: Entry, { result }: PypsaFolder): Branch['route'] {
  const [text] = ROUTE_COLUMNS.map((column) => entry.text(column)).filter(Boolean);
  if (text === undefined) return undefined;
  const route = parseWktRoute(text);
  if (route && route.length <= MAX_ROUTE_POINTS) return route;
  result.warnings.add(
    `Routes that are no line of up to ${MAX_ROUTE_POINTS} points in degrees are taken as straight`,
    quote(entry.id),
  );
  return undefined;
}

/** `otherCarriers` are the buses that do not carry AC. */
export function readLines(folder: PypsaFolder, otherCarriers: ReadonlySet<string>): Branch[] {
  const lines = new Components(folder, 'lines');
  const types = lineTypes(folder);
  return lines.read((entry) => {
    const [from, to] = [lines.busOf(entry, 'bus0'), lines.busOf(entry, 'bus1')];
    if (otherCarriers.has(from.id)) lines.refuse(entry, 'its buses do not carry AC. Make it a link');
    const [type, given] = [typeOf(entry, types), givenImpedance(entry)];
    const { r, x, b } = type ? lineImpedance(entry, type) : given;
    if (given.g !== 0) folder.result.warnings.add(CONDUCTANCE_NOTE, quote(entry.id));
    const baseOhm = from.baseKv ** 2 / BASE_MVA;
    return folder.result.from<Branch>(entry, {
      id: entry.id,
      from: from.id,
      to: to.id,
      rPu: r / baseOhm,
      xPu: x / baseOhm,
      bPu: b * baseOhm,
      ratingMva: scaled(lines.series(entry, 's_max_pu', 1), lines.capacity(entry, 's_nom')),
      dynamicRating: type?.isCable ? false : undefined,
      route: routeOf(entry, folder),
    });
  });
}

function transformerImpedance(entry: Entry, type: TransformerType): Impedance {
  const circuits = circuitsOf(entry);
  const [r, g] = [type.resistancePercent / 100, type.ironLossKw / 1000 / type.mva];
  const x = Math.sqrt((type.impedancePercent / 100) ** 2 - r ** 2);
  const b = -Math.sqrt(Math.max(0, (type.noLoadCurrentPercent / 100) ** 2 - g ** 2));
  return { r: r / circuits, x: x / circuits, g: g * circuits, b: b * circuits };
}

export function readTransformers(folder: PypsaFolder): Branch[] {
  const { result } = folder;
  const transformers = new Components(folder, 'transformers');
  const types = transformerTypes(folder);
  return transformers.read((entry) => {
    const [from, to] = [transformers.busOf(entry, 'bus0'), transformers.busOf(entry, 'bus1')];
    const [type, given] = [typeOf(entry, types), givenImpedance(entry)];
    const { r, x, g, b } = type ? transformerImpedance(entry, type) : given;
    if (entry.text('model') !== 'pi' && b !== 0)
      result.assumptions.add('Transformers have the π model, with their magnetising at the ends', quote(entry.id));
    const [position, givenRatio, givenSide, givenShift] = ['tap_position', 'tap_ratio', 'tap_side', 'phase_shift'].map(
      (attribute) => entry.optional(attribute) ?? 0,
    );
    const ratio = type ? 1 + ((position - type.tapNeutral) * type.tapStepPercent) / 100 : givenRatio || 1;
    const phaseShiftDeg = nonZero(type?.phaseShiftDeg ?? givenShift);
    const capacityMva = transformers.capacity(entry, 's_nom');
    const mva = type?.mva ?? entry.number('s_nom', { above: 0 });
    if (g !== 0) result.warnings.add(CONDUCTANCE_NOTE, quote(entry.id));
    if (phaseShiftDeg)
      result.warnings.add(
        "Phase shifts act as in PyPSA's power flow. Its optimisation leaves them out",
        quote(entry.id),
      );
    // A case's ratio is at the from end. Moving it there from the other scales the impedance by its square.
    const isAtTo = (type?.tapSide ?? givenSide) === 1;
    const scale = (BASE_MVA / mva) * (isAtTo ? ratio ** 2 : 1);
    return result.from<Branch>(entry, {
      id: entry.id,
      from: from.id,
      to: to.id,
      rPu: r * scale,
      xPu: x * scale,
      bPu: b / scale + 0,
      tap: isAtTo ? 1 / ratio : ratio,
      phaseShiftDeg,
      ratingMva: scaled(
        transformers.series(entry, 's_max_pu', 1),
        type && !entry.flag('s_nom_extendable') ? mva : capacityMva,
      ),
      dynamicRating: from.baseKv === to.baseKv ? false : undefined,
    });
  });
}

export function readLinks(folder: PypsaFolder): DcLine[] {
  const links = new Components(folder, 'links');
  return links.read((entry) => {
    if (entry.text('bus2') || entry.text('bus3') || entry.text('bus4'))
      links.refuse(entry, 'it has more than two buses');
    if (entry.flag('committable')) links.refuse(entry, 'it is committable');
    links.requireDefaults(entry, {
      marginal_cost: 0,
      marginal_cost_quadratic: 0,
      delay: 0,
      ramp_limit_up: NONE,
      ramp_limit_down: NONE,
    });
    const efficiency = links.constant(entry, 'efficiency', 1);
    if (efficiency > 1 || efficiency < 0) links.refuse(entry, 'its efficiency is not from 0 to 1');
    const capacityMw = links.capacity(entry, 'p_nom');
    const setMw = links.constant(entry, 'p_set', NONE);
    const limitMw = (attribute: string, fallback: number): number => {
      const perUnit = links.constant(entry, attribute, fallback);
      return Number.isNaN(setMw) ? perUnit * capacityMw + 0 : setMw;
    };
    const [minMw, maxMw] = [limitMw('p_min_pu', 0), limitMw('p_max_pu', 1)];
    if (minMw < 0 && efficiency < 1)
      folder.result.warnings.add(
        'Links lose power when they run backwards too, where in PyPSA they gain it',
        quote(entry.id),
      );
    const [from, to] = [links.busOf(entry, 'bus0').id, links.busOf(entry, 'bus1').id];
    return folder.result.from<DcLine>(entry, {
      id: entry.id,
      from,
      to,
      minMw,
      maxMw,
      lossFraction: nonZero(1 - efficiency),
    });
  });
}
