import { grown, NO_INTEGERS } from './arrays.ts';

/** Lines in doubly linked lists, one for each number of entries. −1 ends a list. */
export class CountLists {
  first = NO_INTEGERS;
  next = NO_INTEGERS;
  /** For the head of a list, −1 − its count. */
  private previous = NO_INTEGERS;

  reset(lineCount: number, largestCount: number): void {
    this.first = grown(this.first, largestCount + 1).fill(-1, 0, largestCount + 1);
    this.next = grown(this.next, lineCount);
    this.previous = grown(this.previous, lineCount);
  }

  insert(line: number, count: number): void {
    const head = this.first[count];
    this.next[line] = head;
    this.previous[line] = -1 - count;
    if (head >= 0) this.previous[head] = line;
    this.first[count] = line;
  }

  remove(line: number): void {
    const before = this.previous[line];
    const after = this.next[line];
    if (before >= 0) this.next[before] = after;
    else this.first[-1 - before] = after;
    if (after >= 0) this.previous[after] = before;
  }
}
