import type { StateTask } from '../../model/network/state-check.ts';
import type { Batch } from './executor.ts';
import type { Done, Hand } from './hand.ts';

/** Where a state was last checked, and what came back with it. */
interface Whereabouts extends Omit<Done, 'outcome'> {
  readonly lane: number;
}

/**
 * Decides in which order each thread tries to claim a batch's tasks. A state whose memory a thread has kept can go to
 * that thread alone. Any other goes to the first that is free.
 */
export class Dealer {
  private readonly known = new Map<number, Whereabouts>();

  constructor(private readonly laneCount: number) {}

  /** By lane: its hand, or null where it is not needed. */
  deal(batch: Batch): (Hand | null)[] {
    const { tasks } = batch;
    const places = tasks.map((task, index) => this.whereaboutsOf(task, index));
    const free = [...tasks.keys()].filter((task) => !places[task].kept);
    // The longest first, so that the short ones even out the end.
    const slow = free.filter((task) => places[task].slowMs > 0).sort((a, b) => places[b].slowMs - places[a].slowMs);
    const quick = free.filter((task) => places[task].slowMs === 0);
    const parcels = places.map(({ parcel }) => parcel);
    const claims = new Int32Array(new SharedArrayBuffer(Int32Array.BYTES_PER_ELEMENT * (tasks.length + 1)));
    let wanted = free.length;
    return Array.from({ length: this.laneCount }, (_, lane) => {
      const kept = [...tasks.keys()].filter((task) => places[task].kept && places[task].lane === lane);
      if (kept.length === 0 && wanted-- <= 0) return null;
      // A thread has the factors of the states that it checked last, so it takes others' only from the far end.
      const own = quick.filter((task) => places[task].lane === lane);
      const others = quick.filter((task) => places[task].lane !== lane).reverse();
      return { batch, order: [...kept, ...slow, ...own, ...others], claims, parcels, alone: this.laneCount === 1 };
    });
  }

  note(lane: number, { outcome, kept, parcel, slowMs }: Done): void {
    this.known.set(outcome.state, { lane, kept, parcel, slowMs });
  }

  /** What a dead thread kept is gone. */
  forgetLane(lane: number): void {
    for (const [state, place] of this.known) if (place.kept && place.lane === lane) this.known.delete(state);
  }

  forgetState(state: number): void {
    this.known.delete(state);
  }

  private whereaboutsOf({ state }: StateTask, index: number): Whereabouts {
    return this.known.get(state) ?? { lane: index % this.laneCount, kept: false, parcel: null, slowMs: 0 };
  }
}
