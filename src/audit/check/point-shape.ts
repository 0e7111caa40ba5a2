import type { Case } from '../../model/case.ts';
import type { OperatingPoint } from '../../model/certificate.ts';
import { TRAITS } from '../../model/network/traits.ts';
import type { Network } from '../../model/options.ts';
import { TOLERANCE } from './findings.ts';

/** Why this is not `length` numbers within `reach` of `centre`, or null. */
function listFault(
  key: string,
  values: ArrayLike<number> | undefined,
  length: number,
  centre = 0,
  reach = Number.MAX_VALUE,
  mayBeZero: readonly number[] = [],
): string | null {
  if (values?.length !== length)
    return `has ${values?.length ?? 'no'} values of "${key}", where the case needs ${length}`;
  for (let index = 0; index < length; index++) {
    const value = values[index];
    if (typeof value === 'number' && Math.abs(value - centre) <= reach) continue;
    if (value === 0 && mayBeZero.includes(index)) continue;
    return `has ${key}[${index}] = ${value}, ${Number.isFinite(value) ? `where dc has ${centre}` : 'not a finite number'}`;
  }
  return null;
}

/** Why a point cannot be checked, as the end of a sentence, or null. */
export function pointFault(
  grid: Case,
  point: OperatingPoint,
  network: Network,
  deadBuses: readonly number[],
): string | null {
  const dc = !TRAITS[network].reactive;
  return (
    listFault('unitMw', point.unitMw, grid.units.length) ??
    listFault('unitMvar', point.unitMvar, grid.units.length, 0, dc ? TOLERANCE.power : undefined) ??
    listFault('voltagePu', point.voltagePu, grid.buses.length, 1, dc ? TOLERANCE.voltagePu : undefined, deadBuses) ??
    listFault('angleDeg', point.angleDeg, grid.buses.length) ??
    (TRAITS[network].relaxedCosine && point.cosine ? listFault('cosine', point.cosine, grid.branches.length) : null)
  );
}
