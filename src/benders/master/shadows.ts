import type { Formulation } from '../../model/commitment/formulation.ts';
import type { MasterCut } from '../cuts/master-cut.ts';
import { isInMaster } from '../cuts/pool.ts';
import type { Master } from './master.ts';

export const DUAL_NOISE = 1e-7;

/** The duals of the master's LP. */
export interface Shadows {
  /** Of the formulation's own rows. */
  readonly rowDuals: Float64Array;
  readonly bindingCuts: readonly { readonly cut: MasterCut; readonly dual: number }[];
}

export function shadowsOf({ lp, pool, formulation }: Master): Shadows {
  const { duals } = lp;
  return {
    rowDuals: duals.slice(0, formulation.problem.rowCount),
    bindingCuts: pool.cuts
      .filter(isInMaster)
      .flatMap(({ cut, tracked }) =>
        (cut.parts ?? [cut]).map((part) => ({ cut: part, dual: duals[tracked?.index ?? -1] })),
      )
      .filter(({ dual }) => dual > DUAL_NOISE),
  };
}

/** A cut is priced by unserved load, and not by cost, from this share of that load's price. */
const UNSERVED_PRICE_SHARE = 0.02;

/** In a master that allows unserved load: the cuts that keep it from being less. */
export function cutsPricedByUnserved({ problem, unserved }: Formulation, { bindingCuts }: Shadows): MasterCut[] {
  const leastDual = UNSERVED_PRICE_SHARE * problem.cost[unserved[unserved.length - 1][0]];
  return bindingCuts.filter(({ dual }) => dual > leastDual).map(({ cut }) => cut);
}
