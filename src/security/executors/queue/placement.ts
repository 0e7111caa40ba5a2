/** Which worker has each state. A state stays where it is warm, unless its worker leaves or has more than its share. */
export class Placement<Worker extends { readonly threads: number }> {
  private readonly owners = new Map<number, Worker>();
  private readonly counts = new Map<Worker, number>();

  constructor(private readonly stateCount: number) {}

  add(worker: Worker): void {
    this.counts.set(worker, 0);
    const threads = [...this.counts.keys()].reduce((sum, each) => sum + each.threads, 0);
    for (const [state, owner] of this.owners) {
      if (this.countOf(owner) <= Math.ceil((this.stateCount * owner.threads) / threads)) continue;
      this.owners.delete(state);
      this.counts.set(owner, this.countOf(owner) - 1);
    }
  }

  remove(worker: Worker): void {
    this.counts.delete(worker);
    for (const [state, owner] of this.owners) if (owner === worker) this.owners.delete(state);
  }

  /** There must be a worker. */
  ownerOf(state: number): Worker {
    const known = this.owners.get(state);
    if (known) return known;
    const loadWithIt = (worker: Worker): number => (this.countOf(worker) + 1) / worker.threads;
    const owner = [...this.counts.keys()].reduce((best, each) => (loadWithIt(each) < loadWithIt(best) ? each : best));
    this.owners.set(state, owner);
    this.counts.set(owner, this.countOf(owner) + 1);
    return owner;
  }

  private countOf(worker: Worker): number {
    return this.counts.get(worker) ?? 0;
  }
}
