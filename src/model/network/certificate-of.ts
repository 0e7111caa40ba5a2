import type { Certificate, OperatingPoint } from '../certificate.ts';
import type { Grid, State } from '../grid.ts';
import { DcOutages } from './dc/dc-outages.ts';
import { HeldFlows } from './dc/held-flows.ts';
import type { MasterPoint, Witness } from './state-check.ts';
import { atLiveBuses, survivingUnitMw } from './surviving.ts';

const DEGREES_PER_RADIAN = 180 / Math.PI;

/** DC witnesses leave out their angles, which would not fit in memory on a large grid. */
function dcAngleSolver(
  grid: Grid,
  point: MasterPoint,
): (state: State, period: number, witness: Witness) => Float64Array {
  const outages = new DcOutages(grid, grid.periods);
  const bases = point.map((decisions, period) => outages.networkAt(period).baseFlow(period, decisions));
  const flowsMw = new Float64Array(grid.branches.count);
  const held = new HeldFlows(grid, 1);
  held.moveTo(point);
  return (state, period, { unitMw, unservedMw }) => {
    const anglesRad = new Float64Array(grid.buses.count);
    if (state.stage === 'immediate') {
      held.solve(state, period, flowsMw, anglesRad);
      return anglesRad;
    }
    const changeMw = unitMw && (unservedMw?.slice() ?? new Float64Array(grid.buses.count));
    if (unitMw && changeMw) {
      for (let unit = 0; unit < unitMw.length; unit++)
        changeMw[grid.units.bus[unit]] += unitMw[unit] - point[period].mw[unit];
    }
    const outage = outages.of(state, period);
    outage.solve(outage.survivorsOf(bases[period], point[period]), changeMw, flowsMw, anglesRad);
    return anglesRad;
  };
}

/** `witnesses` is by state, then period, with none where that is set aside. */
export function certificateOf(
  grid: Grid,
  point: MasterPoint,
  witnesses: readonly (readonly (Witness | undefined)[])[],
): Certificate {
  const noMvar = new Float64Array(grid.units.count);
  const flatVoltagePu = new Float64Array(grid.buses.count).fill(1);
  return {
    *[Symbol.iterator](): Iterator<OperatingPoint> {
      const solveAngles = grid.options.network === 'dc' ? dcAngleSolver(grid, point) : null;
      for (const state of grid.states) {
        for (const [period, witness] of witnesses[state.index].entries()) {
          if (!witness) continue;
          const outage = state.outageAt(period);
          const angleDeg = solveAngles?.(state, period, witness) ?? Float64Array.from(witness.angleRad ?? []);
          for (let bus = 0; bus < angleDeg.length; bus++) angleDeg[bus] *= DEGREES_PER_RADIAN;
          yield {
            contingency: state.id,
            period,
            ...(state.stage && { stage: state.stage }),
            unitMw: witness.unitMw ?? survivingUnitMw(outage, point[period]),
            unitMvar: witness.unitMvar ?? noMvar,
            voltagePu: atLiveBuses(outage, witness.voltagePu ?? flatVoltagePu),
            angleDeg: atLiveBuses(outage, angleDeg),
            ...(witness.cosine && { cosine: witness.cosine }),
          };
        }
      }
    },
  };
}
