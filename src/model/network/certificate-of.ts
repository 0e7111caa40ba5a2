import type { Certificate, OperatingPoint } from '../certificate.ts';
import type { Grid, State } from '../grid.ts';
import { DcNetwork } from './dc/dc-network.ts';
import { DcOutage } from './dc/dc-outage.ts';
import type { MasterPoint, Witness } from './state-check.ts';

const DEGREES_PER_RADIAN = 180 / Math.PI;

type AngleSolver = (period: number, witness: Witness) => Float64Array;

/** DC witnesses leave out their angles, which would not fit in memory on a large grid. */
function dcAngleSolvers(grid: Grid, point: MasterPoint): (state: State) => AngleSolver {
  const network = new DcNetwork(grid);
  const bases = point.map((decisions, period) => network.baseFlow(period, decisions));
  const flowsMw = new Float64Array(grid.branches.count);
  return (state) => {
    const outage = new DcOutage(network, state);
    return (period, { unitMw, unservedMw }) => {
      const changeMw = unitMw && (unservedMw?.slice() ?? new Float64Array(grid.buses.count));
      if (unitMw && changeMw) {
        for (let unit = 0; unit < unitMw.length; unit++)
          changeMw[grid.units.bus[unit]] += unitMw[unit] - point[period].mw[unit];
      }
      const anglesRad = new Float64Array(grid.buses.count);
      outage.solve(bases[period], changeMw, flowsMw, anglesRad);
      return anglesRad;
    };
  };
}

/** `witnesses` is by state, then period. */
export function certificateOf(grid: Grid, point: MasterPoint, witnesses: readonly (readonly Witness[])[]): Certificate {
  const noMvar = new Float64Array(grid.units.count);
  const flatVoltagePu = new Float64Array(grid.buses.count).fill(1);
  return {
    *[Symbol.iterator](): Iterator<OperatingPoint> {
      const solverFor = grid.options.network === 'dc' ? dcAngleSolvers(grid, point) : null;
      for (const state of grid.states) {
        const solveAngles = solverFor?.(state);
        for (const [period, witness] of witnesses[state.index].entries()) {
          const angleDeg = solveAngles?.(period, witness) ?? Float64Array.from(witness.angleRad ?? []);
          for (let bus = 0; bus < angleDeg.length; bus++) angleDeg[bus] *= DEGREES_PER_RADIAN;
          yield {
            contingency: state.id,
            period,
            unitMw: witness.unitMw ?? point[period].mw,
            unitMvar: witness.unitMvar ?? noMvar,
            voltagePu: witness.voltagePu ?? flatVoltagePu,
            angleDeg,
            ...(witness.cosine && { cosine: witness.cosine }),
          };
        }
      }
    },
  };
}
