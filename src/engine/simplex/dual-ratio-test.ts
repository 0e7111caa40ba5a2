import { grown, NO_FLOATS, NO_INTEGERS } from '../linear-algebra/arrays.ts';
import { EITHER_WAY, type Tableau, TOLERANCE } from './tableau.ts';

const HARRIS_TOLERANCE = 0.5 * TOLERANCE;

/**
 * The bound-flipping ratio test. Breakpoints are passed in groups, each as wide as Harris's tolerance allows, for as
 * long as the dual objective still rises. The last group with a large enough pivot supplies the entering variable.
 */
export class DualRatioTest {
  /** The pivot row's entry for the entering variable. */
  pivot = 0;
  /** The first `flipCount` candidates go to their other bound. */
  flipCount = 0;
  candidates = NO_INTEGERS;
  /** By candidate: the size of its entry, and how far its reduced cost is from changing sign. */
  private sizes = NO_FLOATS;
  private slacks = NO_FLOATS;
  private groupStart = NO_INTEGERS;
  private count = 0;

  /** The entering variable, or −1. `violation` is the leaving variable's value less the bound that it breaks. */
  choose(tableau: Tableau, violation: number, leastPivot: number): number {
    const room = tableau.pivotRow.count + 2;
    if (room > this.candidates.length) {
      this.candidates = grown(this.candidates, room + 32);
      this.sizes = grown(this.sizes, room + 32);
      this.slacks = grown(this.slacks, room + 32);
      this.groupStart = grown(this.groupStart, room + 32);
    }
    const direction = violation > 0 ? 1 : -1;
    const firstLimit = this.listCandidates(tableau, direction, leastPivot);
    if (this.count === 0) return -1;
    const groupCount = this.formGroups(tableau, Math.abs(violation), firstLimit);
    const chosen = this.choosePivot(groupCount);
    const entering = this.candidates[chosen];
    const move = tableau.move[entering];
    this.pivot = move === EITHER_WAY ? tableau.pivotRow.entryOf(entering) : direction * move * this.sizes[chosen];
    return entering;
  }

  /** Returns the longest step that leaves every reduced cost within the tolerance. */
  private listCandidates(tableau: Tableau, direction: number, leastPivot: number): number {
    const { variables, entries, count: entryCount } = tableau.pivotRow;
    const { move, reducedCost } = tableau;
    const { candidates, sizes, slacks } = this;
    let count = 0;
    for (let k = 0; k < entryCount; k++) {
      const variable = variables[k];
      let way = move[variable];
      if (way === EITHER_WAY) way = entries[k] > 0 ? direction : -direction;
      const size = entries[k] * (direction * way);
      candidates[count] = variable;
      sizes[count] = size;
      slacks[count] = way * reducedCost[variable];
      count += +(size > leastPivot);
    }
    let limit = Infinity;
    for (let k = 0; k < count; k++) {
      if (slacks[k] + HARRIS_TOLERANCE < limit * sizes[k]) limit = (slacks[k] + HARRIS_TOLERANCE) / sizes[k];
    }
    this.count = count;
    return Math.max(limit, 0);
  }

  private formGroups(tableau: Tableau, initialSlope: number, firstLimit: number): number {
    const { sizes, slacks, groupStart } = this;
    let slope = initialSlope;
    let limit = firstLimit;
    let passed = 0;
    let groupCount = 0;
    do {
      const from = passed;
      groupStart[groupCount++] = from;
      passed = this.gather(from, this.count, limit);
      // Only a NaN passes no breakpoint.
      if (passed === from) passed++;
      slope -= this.slopeLost(tableau, from, passed);
      if (!(slope > 0)) break;
      if (groupCount === 3) this.discardUnreachable(tableau, passed, slope, limit);
      limit = Infinity;
      for (let k = passed; k < this.count; k++) {
        if (slacks[k] + HARRIS_TOLERANCE < limit * sizes[k]) limit = (slacks[k] + HARRIS_TOLERANCE) / sizes[k];
      }
      tableau.work += 2 * (this.count - passed);
    } while (passed < this.count);
    groupStart[groupCount] = passed;
    return groupCount;
  }

  /** Keeps a long walk from rescanning every candidate: finds, in long strides, a step that it cannot pass. */
  private discardUnreachable(tableau: Tableau, from: number, initialSlope: number, reached: number): void {
    let end = from;
    let limit = reached + TOLERANCE;
    for (let slope = initialSlope; slope > 0 && end < this.count && limit < Infinity; ) {
      const before = end;
      limit *= 4;
      end = this.gather(before, this.count, limit);
      slope -= this.slopeLost(tableau, before, end);
    }
    this.count = end;
  }

  /** Moves the candidates whose breakpoint is within a step to the front of a range. Returns where they end. */
  private gather(from: number, to: number, step: number): number {
    const { candidates, sizes, slacks } = this;
    let end = from;
    for (let k = from; k < to; k++) {
      const size = sizes[k];
      const slack = slacks[k];
      if (!(slack <= step * size * (1 + 1e-15))) continue;
      const variable = candidates[k];
      candidates[k] = candidates[end];
      sizes[k] = sizes[end];
      slacks[k] = slacks[end];
      candidates[end] = variable;
      sizes[end] = size;
      slacks[end++] = slack;
    }
    return end;
  }

  private slopeLost({ lower, upper }: Tableau, from: number, to: number): number {
    const { candidates, sizes } = this;
    let lost = 0;
    for (let k = from; k < to; k++) lost += sizes[k] * (upper[candidates[k]] - lower[candidates[k]]);
    return lost;
  }

  private choosePivot(groupCount: number): number {
    const { sizes, groupStart } = this;
    let largest = 0;
    for (let k = 0; k < groupStart[groupCount]; k++) if (sizes[k] > largest) largest = sizes[k];
    const enough = Math.min(0.1 * largest, 1);
    for (let group = groupCount - 1; ; group--) {
      let best = groupStart[group];
      for (let k = best + 1; k < groupStart[group + 1]; k++) if (sizes[k] > sizes[best]) best = k;
      if (sizes[best] < enough && group > 0) continue;
      this.flipCount = groupStart[group];
      return best;
    }
  }
}
