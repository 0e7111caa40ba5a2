// With every reserve bought, a cut asks only that enough of the right units are on.
import type { Problem } from '../../engine/problem.ts';
import type { Formulation } from '../../model/commitment/formulation.ts';
import { deviceTerms, type MasterCut } from './master-cut.ts';

/** `Σ worthMw·on ≥ leastMw` over the units, in one period. */
export interface Need {
  readonly state: number;
  readonly worthMw: Float64Array;
  readonly leastMw: number;
}

function largestTerm({ columnLower, columnUpper }: Problem, column: number, coefficient: number): number {
  return column < 0 || coefficient === 0 ? 0 : coefficient * (coefficient > 0 ? columnUpper : columnLower)[column];
}

/** By period. */
function capacityNeeds({ problem, rowLabels, units, periodRows }: Formulation): Need[][] {
  const { rowStart, entryColumn, entryValue, rowLower } = problem;
  return periodRows.map(({ onLoad }, period) => {
    const unitOf = new Map(units.map(({ on }, unit) => [on[period], unit]));
    return onLoad
      .filter((row) => rowLabels[row][0] === 'capacity')
      .map((row) => {
        const worthMw = new Float64Array(units.length);
        let leastMw = rowLower[row];
        for (let k = rowStart[row]; k < rowStart[row + 1]; k++) {
          const unit = unitOf.get(entryColumn[k]);
          if (unit === undefined) leastMw -= largestTerm(problem, entryColumn[k], entryValue[k]);
          else worthMw[unit] = entryValue[k];
        }
        return { state: 0, worthMw, leastMw };
      });
  });
}

/** What the master's capacity rows and the cuts of single periods ask of the commitment alone. */
export class CommitmentNeeds {
  private readonly capacity: Need[][];
  private readonly minMw: Float64Array;
  private readonly maxMw: Float64Array;
  /** By a cut's coefficients on output. The periods of one dual solution share the others too. */
  private readonly worths = new WeakMap<Float64Array, { others: Float64Array[]; worthMw: Float64Array }>();

  constructor(readonly formulation: Formulation) {
    this.capacity = capacityNeeds(formulation);
    this.minMw = Float64Array.from(formulation.units, ({ unit }) => unit.minMw);
    this.maxMw = Float64Array.from(formulation.units, ({ unit }) => unit.maxMw);
  }

  /** Those of the periods that are `wanted`, by period. */
  of(cuts: readonly { readonly cut: MasterCut }[], wanted: (period: number) => boolean): Need[][] {
    const needs = this.capacity.map((own, period) => (wanted(period) ? [...own] : []));
    for (const { cut } of cuts) {
      const own = needs[cut.terms[0].period];
      if (cut.bounds === 'slack' && cut.terms.length === 1 && own.length > 0) own.push(this.needOf(cut));
    }
    return needs;
  }

  private needOf({ state, least, terms: [terms] }: MasterCut): Need {
    const { period, on, mw, upMw, downMw, limits } = terms;
    const { minMw, maxMw } = this;
    const { devices, problem } = this.formulation;
    // The best corner of what a unit can do: at either end of its range or a whole reserve from it, with all its reserves.
    const bestMw = (unit: number): number => {
      const { mostUpMw, mostDownMw } = this.formulation.units[unit];
      const [lowMw, highMw] = [minMw[unit], maxMw[unit]];
      const at = (outputMw: number): number =>
        mw[unit] * outputMw +
        Math.max(0, upMw[unit]) * Math.min(mostUpMw, highMw - outputMw) +
        Math.max(0, downMw[unit]) * Math.min(mostDownMw, outputMw - lowMw);
      return on[unit] + Math.max(at(lowMw), at(highMw), at(highMw - mostUpMw), at(lowMw + mostDownMw));
    };
    const known = this.worths.get(mw);
    const isKnown = known?.others[0] === on && known.others[1] === upMw && known.others[2] === downMw;
    const worthMw = isKnown ? known.worthMw : Float64Array.from(mw, (_, unit) => bestMw(unit));
    if (!isKnown) this.worths.set(mw, { others: [on, upMw, downMw], worthMw });
    let leastMw = least;
    for (const [column, coefficient] of deviceTerms(this.formulation, terms))
      leastMw -= largestTerm(problem, column, coefficient);
    for (const { branch, perMva } of limits)
      leastMw -= largestTerm(problem, devices.overloads[branch]?.[period] ?? -1, perMva);
    return { state, worthMw, leastMw };
  }
}

/** What is left of a need with the units this much on. Negative is spare. */
export function shortfallMw({ worthMw, leastMw }: Omit<Need, 'state'>, on: Float64Array): number {
  let shortMw = leastMw;
  for (let unit = 0; unit < on.length; unit++) shortMw -= worthMw[unit] * on[unit];
  return shortMw;
}
