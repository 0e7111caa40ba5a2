import { grown, NO_FLOATS } from '../linear-algebra/arrays.ts';

const BLOCK_BITS = 5;

/** Finds the largest of many changing scores, by keeping a ceiling for each block of them and skipping low blocks. */
export class Merits {
  private scores = NO_FLOATS;
  private ceilings = NO_FLOATS;
  private blockCount = 0;

  /** Sets so many scores to zero. */
  reset(count: number): void {
    this.blockCount = (count >> BLOCK_BITS) + 1;
    this.scores = grown(this.scores, this.blockCount << BLOCK_BITS).fill(0);
    this.ceilings = grown(this.ceilings, this.blockCount).fill(0);
  }

  set(index: number, score: number): void {
    this.scores[index] = score;
    if (score > this.ceilings[index >> BLOCK_BITS]) this.ceilings[index >> BLOCK_BITS] = score;
  }

  drop(index: number): void {
    this.scores[index] = 0;
  }

  /** The index of the largest positive score, or −1. */
  best(): number {
    const { scores, ceilings, blockCount } = this;
    let best = -1;
    let bestScore = 0;
    for (let block = 0; block < blockCount; block++) {
      if (ceilings[block] <= bestScore) continue;
      let ceiling = 0;
      let top = 0;
      for (let index = block << BLOCK_BITS, stop = (block + 1) << BLOCK_BITS; index < stop; index++) {
        if (!(scores[index] > ceiling)) continue;
        ceiling = scores[index];
        top = index;
      }
      ceilings[block] = ceiling;
      if (ceiling <= bestScore) continue;
      bestScore = ceiling;
      best = top;
    }
    return best;
  }
}
