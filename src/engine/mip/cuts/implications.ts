import { FEASIBILITY } from '../../numerics.ts';
import type { SearchState } from '../state.ts';

const MIN_VIOLATION = 1e-3;

/** How true a literal is at the LP solution. */
const truth = (point: Float64Array, literal: number): number =>
  literal & 1 ? 1 - point[literal >> 1] : point[literal >> 1];

const fractionalLiterals = ({ fractional, domain }: SearchState): number[] =>
  fractional.filter((j) => domain.isBinary(j)).flatMap((j) => [2 * j, 2 * j + 1]);

/** A bound that a literal implies, interpolated towards the plain bound as the literal turns false. */
export function separateImpliedBounds(state: SearchState): void {
  const { point, domain, probing } = state;
  for (const literal of fractionalLiterals(state)) {
    const { sides, bounds } = probing.implied[literal] ?? { sides: [], bounds: [] };
    state.charge(3 * sides.length);
    for (let k = 0; k < sides.length; k++) {
      const j = sides[k] >> 1;
      const sign = sides[k] & 1 ? 1 : -1;
      const plain = sign > 0 ? domain.globalUpper[j] : -domain.globalLower[j];
      const drop = plain - sign * bounds[k];
      if (!(drop > 1e-4 && drop < 1e7) || j === literal >> 1) continue;
      if (sign * point[j] + drop * truth(point, literal) - plain < MIN_VIOLATION * Math.max(1, drop)) continue;
      const values = [sign, literal & 1 ? -drop : drop];
      state.addCut({ lower: -Infinity, upper: literal & 1 ? plain - drop : plain, indices: [j, literal >> 1], values });
    }
  }
}

/** The literals that are false where this one is true. A column may have become binary since its bound was stored. */
function excluded({ probing, domain }: SearchState, literal: number): number[] {
  const { sides, bounds } = probing.implied[literal] ?? { sides: [], bounds: [] };
  return sides.filter((side, k) => domain.isBinary(side >> 1) && bounds[k] === 1 - (side & 1)).map((side) => side ^ 1);
}

/** Grows a set of literals that exclude each other from each fractional one, truest first. */
export function separateCliques(state: SearchState, workLimit: number): void {
  const { point, session } = state;
  const excludedBy = new Int32Array(2 * point.length).fill(-1);
  const covered = new Uint8Array(2 * point.length);
  for (const seed of fractionalLiterals(state)) {
    if (session.work > workLimit) break;
    if (covered[seed]) continue;
    let candidates = excluded(state, seed);
    let total = truth(point, seed);
    state.charge(5 * candidates.length);
    if (candidates.reduce((sum, literal) => sum + truth(point, literal), total) < 1 + MIN_VIOLATION) continue;
    candidates.sort((a, b) => truth(point, b) - truth(point, a));
    const clique = [seed];
    while (candidates.length > 0 && (total > 1 + MIN_VIOLATION || truth(point, candidates[0]) > FEASIBILITY)) {
      const next = candidates[0];
      const rivals = excluded(state, next);
      clique.push(next);
      total += truth(point, next);
      for (const literal of rivals) excludedBy[literal] = next;
      candidates = candidates.filter((literal) => excludedBy[literal] === next && literal >> 1 !== next >> 1);
      state.charge(3 * rivals.length + 2 * candidates.length);
    }
    if (total < 1 + MIN_VIOLATION) continue;
    for (const literal of clique) covered[literal] = 1;
    state.addCut({
      lower: -Infinity,
      upper: clique.reduce((side, literal) => side - (literal & 1), 1),
      indices: clique.map((literal) => literal >> 1),
      values: clique.map((literal) => (literal & 1 ? -1 : 1)),
    });
  }
}
