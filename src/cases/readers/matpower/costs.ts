// MATPOWER's gencost table.
import type { PiecewiseCost, QuadraticCost, Unit } from '../../../model/case.ts';
import { MENDED_COST_NOTE, mendRounding } from '../convex-cost.ts';
import { type ImportNotes, nonZero } from '../notes.ts';
import { COST_COLUMNS, COST_MODELS } from './columns.ts';
import type { Row } from './table.ts';

export type CostRow = Row<(typeof COST_COLUMNS)[number]>;

const FIRST_PARAMETER = COST_COLUMNS.indexOf('COST');

function parameters(row: CostRow): number[] {
  const [model, count] = [row.get('MODEL'), row.get('NCOST')];
  if (model !== COST_MODELS.PW_LINEAR && model !== COST_MODELS.POLYNOMIAL) {
    throw row.error('MODEL', `must be 1 (piecewise linear) or 2 (polynomial), but is ${model}`);
  }
  if (!Number.isInteger(count) || count < 0) throw row.error('NCOST', `must be a whole number, but is ${count}`);
  const length = model === COST_MODELS.PW_LINEAR ? 2 * count : count;
  if (FIRST_PARAMETER + length > row.length) {
    throw row.error('NCOST', `calls for ${length} values after it, but the row has ${row.length - FIRST_PARAMETER}`);
  }
  return Array.from({ length }, (_, k) => row.get(FIRST_PARAMETER + k));
}

/** Undefined for a polynomial of a degree above two. */
function readCurve(row: CostRow): QuadraticCost | PiecewiseCost | undefined {
  const values = parameters(row);
  if (row.get('MODEL') === COST_MODELS.PW_LINEAR) {
    return { mw: values.filter((_, k) => k % 2 === 0), perHour: values.filter((_, k) => k % 2 === 1) };
  }
  const [fixed = 0, linear = 0, quadratic = 0, ...higher] = values.reverse();
  return higher.some((coefficient) => coefficient !== 0) ? undefined : { quadratic, linear, fixed };
}

export const isFree = (row: CostRow): boolean => parameters(row).every((value) => value === 0);

export function activeCosts(
  row: CostRow,
  id: string,
  notes: ImportNotes,
): Pick<Unit, 'cost' | 'startupCosts' | 'shutdownCost'> {
  let cost = readCurve(row);
  if (!cost) throw row.error('NCOST', 'a polynomial cost of a degree above 2 is not supported');
  if ('mw' in cost) {
    const convex = mendRounding(cost);
    if (convex.mended) notes.assumptions.add(MENDED_COST_NOTE, id);
    cost = convex.cost;
  }
  const startupCost = row.get('STARTUP');
  return {
    cost,
    startupCosts: startupCost === 0 ? undefined : [{ afterHours: 0, cost: startupCost }],
    shutdownCost: nonZero(row.get('SHUTDOWN')),
  };
}

type ReactiveCosts = Pick<Unit, 'reactiveCost' | 'reactiveQuadraticCost'>;

/** The price per |Mvar| that equals this curve over the unit's range, if there is one. */
function pricePerMvar({ mw, perHour }: PiecewiseCost, minMvar: number, maxMvar: number): number | undefined {
  const farthest = mw.reduce((best, mvar, k) => (Math.abs(mvar) > Math.abs(mw[best]) ? k : best), 0);
  const price = perHour[farthest] / Math.abs(mw[farthest]);
  if (perHour.every((cost) => cost === 0)) return 0;
  const onLine = mw.every((mvar, k) => Math.abs(perHour[k] - price * Math.abs(mvar)) <= 1e-9 * Math.abs(perHour[k]));
  const [below, above] = [mw.some((mvar) => mvar < 0), mw.some((mvar) => mvar > 0)];
  const covers = (below || minMvar >= 0) && (above || maxMvar <= 0) && (!(below && above) || mw.includes(0));
  return mw.length > 1 && price >= 0 && onLine && covers ? price : undefined;
}

/** A case prices |Mvar| and Mvar². Undefined where that cannot express the row. */
export function reactiveCosts(row: CostRow, minMvar: number, maxMvar: number): ReactiveCosts | undefined {
  const curve = readCurve(row);
  if (!curve) return undefined;
  if ('mw' in curve) {
    const price = pricePerMvar(curve, minMvar, maxMvar);
    return price === undefined ? undefined : { reactiveCost: nonZero(price) };
  }
  const { quadratic, linear, fixed } = curve;
  const linearIsAbsolute = linear * minMvar >= 0 && linear * maxMvar >= 0;
  if (quadratic < 0 || fixed !== 0 || !linearIsAbsolute) return undefined;
  return { reactiveCost: nonZero(Math.abs(linear)), reactiveQuadraticCost: nonZero(quadratic) };
}
