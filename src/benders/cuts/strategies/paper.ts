import { TRAITS } from '../../../model/network/traits.ts';
import type { CutTerms, MasterCut } from '../master-cut.ts';
import type { CutStrategy, Pass, Subproblem } from '../strategy.ts';

/** (16b) or (16c): this much slack must go through one kind of reserve, or the Mvar on hand, with the dispatch left out. */
function splitCut(pass: Pass, cut: MasterCut, terms: CutTerms, kept: 'upMw' | 'downMw', slackMw: number): MasterCut {
  const none = new Float64Array(terms.mw.length);
  const split = { ...cut, least: 0, terms: [{ ...terms, mw: none, upMw: none, downMw: none, [kept]: terms[kept] }] };
  return { ...split, least: slackMw - pass.violation(split) };
}

function splitCuts(pass: Pass, { slacks }: Subproblem, cut: MasterCut): MasterCut[] {
  // The exact equations' subproblem has no slacks at the buses to split.
  if (TRAITS[pass.network].exact) return [cut];
  const splits = cut.terms.flatMap((terms) => {
    const { slackMw = 0, surplusMw = 0 } = slacks.find(({ period }) => period === terms.period) ?? {};
    return [splitCut(pass, cut, terms, 'upMw', slackMw - surplusMw), splitCut(pass, cut, terms, 'downMw', surplusMw)];
  });
  // Where no reserve has a price the paper's cut cannot be met, and its loop would never end. There the whole cut stands in.
  const usable = splits.filter(
    (split) =>
      pass.cutsOff(split) && [split.terms[0].upMw, split.terms[0].downMw].some((prices) => prices.some(Boolean)),
  );
  return usable.length > 0 ? usable : [cut];
}

/** The paper's cuts (16a-c) and loop. A contingency's cuts omit the terms in the dispatch, so they can cut off the optimum. */
export const paper: CutStrategy = {
  name: 'paper',
  valid: false,
  normalisation: 'unserved',
  loop: 'mip-per-pass',
  cuts: (pass) =>
    pass.subproblems.flatMap((subproblem) =>
      subproblem.duals.flatMap(({ cut }) => (subproblem.state === 0 ? [cut] : splitCuts(pass, subproblem, cut))),
    ),
  select: (broken) => broken,
  idleSolves: () => Infinity,
};
