// What a point need not state, since the buses' balances give it: the Mvar of switched shunts, renewables and stores,
// and the factor on the loads.
import type { Case } from '../../model/case.ts';
import { TOLERANCE } from './findings.ts';
import { addLostSupply, type PeriodTerms } from './period-terms.ts';
import type { Outage } from './states.ts';

/** By bus: the least and the most that its surviving renewables and stores give. */
export function deviceMvar(grid: Case, { given }: PeriodTerms, outage: Outage): [Float64Array, Float64Array] {
  const [least, most] = [new Float64Array(grid.buses.length), new Float64Array(grid.buses.length)];
  for (const key of ['renewables', 'storage'] as const) {
    grid[key]?.forEach(({ minMvar = 0, maxMvar = 0 }, device) => {
      if (outage[key].includes(device)) return;
      least[given[key][device][0].bus] += minMvar;
      most[given[key][device][0].bus] += maxMvar;
    });
  }
  return [least, most];
}

function sumsByPart({ parts, deadBuses }: Outage, byBus: Float64Array): Float64Array {
  const sums = new Float64Array(parts.count);
  for (let bus = 0; bus < byBus.length; bus++) sums[parts.ofBus[bus]] += byBus[bus];
  for (const bus of deadBuses) sums[parts.ofBus[bus]] = 0;
  return sums;
}

/** Whether, with every unit held, the outage changes the balance of MW by the losses alone. */
export function changesOnlyLosses(terms: PeriodTerms, unitBus: Int32Array, base: Outage, outage: Outage): boolean {
  const [before, after] = [base, outage].map((out) => {
    const shortMw = terms.demandMw.slice();
    addLostSupply(terms, out, shortMw);
    unitBus.forEach((bus, unit) => {
      if (!out.units.includes(unit)) shortMw[bus] -= terms.baseMw[unit];
    });
    return sumsByPart(out, shortMw);
  });
  const total = (sums: Float64Array): number => sums.reduce((sum, mw) => sum + mw, 0);
  const eachCovered = after.length === 1 || after.every((shortMw) => shortMw <= TOLERANCE.power);
  return eachCovered && Math.abs(total(after) - total(before)) <= TOLERANCE.power;
}

/** Scales each part's loads by the one factor that balances it, and takes what that relieves from each bus's shortfall. */
export function scaleLoads(
  { loadMw, demandMvar }: PeriodTerms,
  outage: Outage,
  shortMw: Float64Array,
  shortMvar: Float64Array | null,
): void {
  const { ofBus } = outage.parts;
  const lackMw = sumsByPart(outage, shortMw);
  // The DC equations are linear in the factor, whatever its sign.
  const most = shortMvar ? 1 : Infinity;
  const reliefs = sumsByPart(outage, loadMw).map((mw, part) => (mw > 0 ? Math.min(most, lackMw[part] / mw) : 0));
  for (let bus = 0; bus < ofBus.length; bus++) {
    shortMw[bus] -= reliefs[ofBus[bus]] * loadMw[bus];
    if (shortMvar) shortMvar[bus] -= reliefs[ofBus[bus]] * demandMvar[bus];
  }
}
