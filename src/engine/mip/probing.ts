import type { SparseRow } from '../problem.ts';
import { type Domain, lowerSide, upperSide } from './domain.ts';

/** The bounds that follow from setting one binary column. */
export interface Implied {
  readonly sides: number[];
  readonly bounds: number[];
}

/** Stored implications, as a multiple of the model's size. */
const STORAGE_FACTOR = 10;

/**
 * Tries both values of binary columns and keeps what follows. A literal is the side that sets the column:
 * its lower side for 1, its upper side for 0.
 */
export class Probing {
  readonly implied: (Implied | undefined)[];
  /** Equations between pairs of columns, for the next presolve. */
  readonly equations: SparseRow[] = [];
  /** By side: the bound that the first trial gave, or NaN. */
  private readonly firstTrial: Float64Array;
  private storageLeft: number;

  constructor(private readonly domain: Domain) {
    this.implied = new Array(2 * domain.lower.length).fill(undefined);
    this.firstTrial = new Float64Array(2 * domain.lower.length).fill(Number.NaN);
    this.storageLeft = 200_000 + STORAGE_FACTOR * domain.columns.used;
  }

  /** Call at the root only. Returns whether a column was fixed or tied to another. */
  probe(column: number): boolean {
    const { domain, firstTrial } = this;
    if (domain.infeasible || !domain.isBinary(column) || this.implied[lowerSide(column)]) return false;
    const ifOne = this.trial(lowerSide(column));
    const ifZero = ifOne && this.trial(upperSide(column));
    const known = this.equations.length;
    if (!ifOne || !ifZero) domain.fix(column, ifOne ? 1 : 0);
    else {
      ifOne.sides.forEach((side, k) => {
        firstTrial[side] = ifOne.bounds[k];
      });
      this.findEquations(column, ifZero);
      ifZero.sides.forEach((side, k) => {
        const weaker = (side & 1 ? Math.max : Math.min)(firstTrial[side], ifZero.bounds[k]);
        if (!Number.isNaN(weaker)) domain.tighten(side, weaker);
      });
      for (const side of ifOne.sides) firstTrial[side] = Number.NaN;
      this.store(lowerSide(column), ifOne);
      this.store(upperSide(column), ifZero);
    }
    domain.propagate();
    const gained = domain.trail.some((side) => domain.isFixed(side >> 1));
    domain.commit();
    return gained || this.equations.length > known;
  }

  private trial(literal: number): Implied | null {
    const { domain } = this;
    domain.tighten(literal, 1 - (literal & 1));
    const feasible = domain.propagate();
    const sides = domain.trail.slice(1);
    const bounds = sides.map((side) => domain.bound(side));
    domain.undo(0);
    return feasible ? { sides, bounds } : null;
  }

  /** A column that the two trials push to opposite ends of its range is a function of the probed one. */
  private findEquations(column: number, ifZero: Implied): void {
    ifZero.sides.forEach((side, k) => {
      const atZero = ifZero.bounds[k];
      const atOne = this.firstTrial[side ^ 1];
      if (atZero !== this.domain.bound(side ^ 1) || atOne !== this.domain.bound(side)) return;
      this.equations.push({ lower: atZero, upper: atZero, indices: [side >> 1, column], values: [1, atZero - atOne] });
    });
  }

  private store(literal: number, implied: Implied): void {
    this.storageLeft -= implied.sides.length;
    this.implied[literal] = this.storageLeft > 0 ? implied : { sides: [], bounds: [] };
  }
}
