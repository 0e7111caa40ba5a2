import type { BusPattern } from './bus-pattern.ts';

/** Bunch and Parlett's threshold between a 1×1 and a 2×2 pivot. */
const SINGLE_PIVOT_RATIO = 0.64;

/** One step of Gauss-Jordan inversion, on the diagonal entry k of the symmetric 4×4 block at `at`. */
function sweepOne(block: Float64Array, at: number, k: number): void {
  const inverse = 1 / block[at + 5 * k];
  for (let i = 0; i < 4; i++) {
    if (i === k) continue;
    const factor = block[at + 4 * i + k] * inverse;
    for (let j = i; j < 4; j++) {
      if (j !== k) block[at + 4 * j + i] = block[at + 4 * i + j] -= factor * block[at + 4 * k + j];
    }
    block[at + 4 * i + k] = block[at + 4 * k + i] = factor;
  }
  block[at + 5 * k] = -inverse;
}

/** The same on the 2×2 pivot of rows p and q. */
function sweepTwo(block: Float64Array, at: number, p: number, q: number): void {
  const scale = 1 / (block[at + 5 * p] * block[at + 5 * q] - block[at + 4 * p + q] * block[at + 4 * p + q]);
  const pp = block[at + 5 * q] * scale;
  const pq = -block[at + 4 * p + q] * scale;
  const qq = block[at + 5 * p] * scale;
  for (let i = 0; i < 4; i++) {
    if (i === p || i === q) continue;
    const onP = block[at + 4 * i + p] * pp + block[at + 4 * i + q] * pq;
    const onQ = block[at + 4 * i + p] * pq + block[at + 4 * i + q] * qq;
    for (let j = i; j < 4; j++) {
      if (j === p || j === q) continue;
      block[at + 4 * j + i] = block[at + 4 * i + j] -= onP * block[at + 4 * p + j] + onQ * block[at + 4 * q + j];
    }
    block[at + 4 * i + p] = block[at + 4 * p + i] = onP;
    block[at + 4 * i + q] = block[at + 4 * q + i] = onQ;
  }
  block[at + 5 * p] = -pp;
  block[at + 5 * q] = -qq;
  block[at + 4 * p + q] = block[at + 4 * q + p] = -pq;
}

/** Inverts a symmetric 4×4 block in place. Returns how many of its eigenvalues are negative, or NaN if it is singular. */
function invertBlock(block: Float64Array, at: number): number {
  let negatives = 0;
  for (let left = 0b1111; left !== 0; ) {
    let diagonal = 0;
    let offDiagonal = 0;
    let k = 0;
    let p = 0;
    let q = 0;
    for (let i = 0; i < 4; i++) {
      if (!(left & (1 << i))) continue;
      if (Math.abs(block[at + 5 * i]) > diagonal) {
        diagonal = Math.abs(block[at + 5 * i]);
        k = i;
      }
      for (let j = i + 1; j < 4; j++) {
        if (!(left & (1 << j) && Math.abs(block[at + 4 * i + j]) > offDiagonal)) continue;
        offDiagonal = Math.abs(block[at + 4 * i + j]);
        p = i;
        q = j;
      }
    }
    if (diagonal === 0 && offDiagonal === 0) return Number.NaN;
    if (diagonal >= SINGLE_PIVOT_RATIO * offDiagonal) {
      if (block[at + 5 * k] < 0) negatives++;
      sweepOne(block, at, k);
      left &= ~(1 << k);
    } else {
      negatives++;
      sweepTwo(block, at, p, q);
      left &= ~((1 << p) | (1 << q));
    }
  }
  for (let entry = at; entry < at + 16; entry++) block[entry] = -block[entry];
  return negatives;
}

/** target += sign·leftᵀ·right, on 4×4 blocks stored by rows. */
function addProduct(values: Float64Array, target: number, sign: number, left: number, right: number): void {
  for (let i = 0; i < 4; i++) {
    const l0 = sign * values[left + i];
    const l1 = sign * values[left + 4 + i];
    const l2 = sign * values[left + 8 + i];
    const l3 = sign * values[left + 12 + i];
    const row = target + 4 * i;
    values[row] += l0 * values[right] + l1 * values[right + 4] + l2 * values[right + 8] + l3 * values[right + 12];
    values[row + 1] +=
      l0 * values[right + 1] + l1 * values[right + 5] + l2 * values[right + 9] + l3 * values[right + 13];
    values[row + 2] +=
      l0 * values[right + 2] + l1 * values[right + 6] + l2 * values[right + 10] + l3 * values[right + 14];
    values[row + 3] +=
      l0 * values[right + 3] + l1 * values[right + 7] + l2 * values[right + 11] + l3 * values[right + 15];
  }
}

/**
 * LDLᵀ factors of a symmetric indefinite matrix with a 4×4 block per bus and per branch. A bus's block holds its
 * angle, its voltage and its two balances, so it is a sound pivot and the pattern never changes.
 */
export class BlockLdl {
  /** Blocks by rows: one per bus, then one per entry of the pattern, in the rows of its earlier bus. */
  readonly values: Float64Array;
  /**
   * Seven per bus, for the terms of its tie that are so large that, in `values`, their rounding errors would drown the
   * rest. With `ratio` the last, and the bus that it is tied to as the parent, they are second derivatives by
   * θ − θparent, V − ratio·Vparent and Vparent, in the order 11, 12, 13, 22, 23, 33.
   */
  readonly tied: Float64Array;
  private readonly entriesStart: number;
  /** Room for one step's blocks as they were before the pivot scaled them. */
  private readonly spareStart: number;

  constructor(private readonly pattern: BusPattern) {
    this.entriesStart = 16 * pattern.order.length;
    this.tied = new Float64Array(7 * pattern.order.length);
    this.spareStart = this.entriesStart + 16 * pattern.laterBus.length;
    this.values = new Float64Array(this.spareStart + 16 * pattern.widestStep);
  }

  branchBlock(branch: number): number {
    return this.entriesStart + 16 * this.pattern.branchEntry[branch];
  }

  /** The bus whose columns the block of a branch is in. */
  columnBus(branch: number): number {
    return this.pattern.laterBus[this.pattern.branchEntry[branch]];
  }

  /** Overwrites `values` with the factors. Returns the number of negative eigenvalues, or NaN at a singular pivot. */
  factorise(): number {
    const { values, entriesStart, spareStart } = this;
    const { order, stepStart, laterBus, fillEntry } = this.pattern;
    let negatives = 0;
    let fill = 0;
    for (let step = 0; step < order.length; step++) {
      const pivot = 16 * order[step];
      const ratio = this.tied[7 * order[step] + 6];
      const tieBlock = ratio === 0 ? -1 : this.turnToDifferences(step, fill);
      negatives += invertBlock(values, pivot);
      const first = stepStart[step];
      const width = stepStart[step + 1] - first;
      const scaled = entriesStart + 16 * first;
      for (let offset = 0; offset < 16 * width; offset++) {
        values[spareStart + offset] = values[scaled + offset];
        values[scaled + offset] = 0;
      }
      for (let one = 0; one < width; one++) addProduct(values, scaled + 16 * one, 1, pivot, spareStart + 16 * one);
      for (let one = 0; one < width; one++) {
        addProduct(values, 16 * laterBus[first + one], -1, spareStart + 16 * one, scaled + 16 * one);
        for (let other = one + 1; other < width; other++) {
          addProduct(values, entriesStart + 16 * fillEntry[fill++], -1, spareStart + 16 * one, scaled + 16 * other);
        }
      }
      if (tieBlock < 0) continue;
      // Back from the differences, so that `solve` need not know of them.
      values[tieBlock] -= 1;
      values[tieBlock + 5] -= ratio;
    }
    return negatives;
  }

  /** Changes a step's angle and voltage to their differences from its parent's, and adds `tied`. Returns the tie's block. */
  private turnToDifferences(step: number, firstFill: number): number {
    const { values, entriesStart, tied } = this;
    const { order, stepStart, laterBus, fillEntry, branchEntry, tie } = this.pattern;
    const [own, at, entry] = [16 * order[step], 7 * order[step], branchEntry[tie[order[step]]]];
    const [parent, mutual] = [16 * laterBus[entry], entriesStart + 16 * entry];
    const follows = [1, tied[at + 6]];
    /** Adds the step's rows of one block to the parent's rows, or columns, of another. */
    const carry = (source: number, target: number, asColumns: boolean): void => {
      for (let i = 0; i < 2; i++)
        for (let j = 0; j < 4; j++)
          values[target + (asColumns ? 4 * j + i : 4 * i + j)] += follows[i] * values[source + 4 * i + j];
    };
    let fill = firstFill;
    for (let one = stepStart[step]; one < stepStart[step + 1]; one++) {
      for (let other = one + 1; other < stepStart[step + 1]; other++) {
        const target = entriesStart + 16 * fillEntry[fill++];
        if (one === entry) carry(entriesStart + 16 * other, target, false);
        if (other === entry) carry(entriesStart + 16 * one, target, true);
      }
    }
    carry(mutual, parent, true);
    carry(own, mutual, true);
    carry(mutual, parent, false);
    [own, own + 1, mutual + 1, own + 5, mutual + 5, parent + 5].forEach((target, term) => {
      values[target] += tied[at + term];
    });
    values[own + 4] += tied[at + 1];
    return mutual;
  }

  /** Solves in place. The vector has four numbers per bus. */
  solve(vector: Float64Array): void {
    const { values, entriesStart } = this;
    const { order, stepStart, laterBus } = this.pattern;
    for (let step = 0; step < order.length; step++) {
      const own = 4 * order[step];
      const v0 = vector[own];
      const v1 = vector[own + 1];
      const v2 = vector[own + 2];
      const v3 = vector[own + 3];
      for (let entry = stepStart[step]; entry < stepStart[step + 1]; entry++) {
        const later = 4 * laterBus[entry];
        for (let j = 0, at = entriesStart + 16 * entry; j < 4; j++, at++) {
          vector[later + j] -= values[at] * v0 + values[at + 4] * v1 + values[at + 8] * v2 + values[at + 12] * v3;
        }
      }
      for (let i = 0, at = 4 * own; i < 4; i++, at += 4) {
        vector[own + i] = values[at] * v0 + values[at + 1] * v1 + values[at + 2] * v2 + values[at + 3] * v3;
      }
    }
    for (let step = order.length - 1; step >= 0; step--) {
      const own = 4 * order[step];
      for (let entry = stepStart[step]; entry < stepStart[step + 1]; entry++) {
        const later = 4 * laterBus[entry];
        const v0 = vector[later];
        const v1 = vector[later + 1];
        const v2 = vector[later + 2];
        const v3 = vector[later + 3];
        for (let i = 0, at = entriesStart + 16 * entry; i < 4; i++, at += 4) {
          vector[own + i] -= values[at] * v0 + values[at + 1] * v1 + values[at + 2] * v2 + values[at + 3] * v3;
        }
      }
    }
  }
}
