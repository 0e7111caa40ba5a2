import type { Network } from '../options.ts';
import { AC_SLACK_MW, DC_SLACK_MW, LPAC_SLACK_MW } from '../tolerances.ts';

/** What the rest of the program may know of a network's equations. It asks for these, and never for the name. */
export interface NetworkTraits {
  /** Whether they have Mvar, voltages and losses. */
  readonly reactive: boolean;
  /** Whether the secure points form a convex set, so that a cut, a bound and finding no point are proofs. */
  readonly convex: boolean;
  /** Whether each branch has a cosine of its own, which may lie under that of its angle. */
  readonly relaxedCosine: boolean;
  /** Whether they are the π model itself, where a current is |S| / |V|. */
  readonly exact: boolean;
  readonly slackToleranceMw: number;
  /** These two are for sentences. */
  readonly equations: string;
  readonly caveat: string;
}

export const TRAITS: Readonly<Record<Network, NetworkTraits>> = {
  dc: {
    ...{ reactive: false, convex: true, relaxedCosine: false, exact: false, slackToleranceMw: DC_SLACK_MW },
    equations: 'the DC equations',
    caveat: ', which leave out losses, reactive power and voltages',
  },
  lpac: {
    ...{ reactive: true, convex: true, relaxedCosine: true, exact: false, slackToleranceMw: LPAC_SLACK_MW },
    equations: 'the linearised AC equations',
    caveat: ', and not shown to be under the exact ones',
  },
  ac: {
    ...{ reactive: true, convex: false, relaxedCosine: false, exact: true, slackToleranceMw: AC_SLACK_MW },
    equations: 'the exact AC equations',
    caveat: '',
  },
};
