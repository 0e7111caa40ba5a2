// One thread's part in a batch.
import { Deserializer, Serializer } from 'node:v8';
import type { StateChecker, StateOutcome } from '../../model/network/state-check.ts';
import type { Batch } from './executor.ts';

/** A check is slow if it takes this share of its thread's time on the batch. */
const SLOW_SHARE = 1 / 40;

export interface Hand {
  readonly batch: Batch;
  /** The tasks that this thread may claim, by their place in the batch. */
  readonly order: readonly number[];
  /** Shared by all threads. By task: 1 once it is claimed. One more entry is 1 once a thread has run out of tasks. */
  readonly claims: Int32Array;
  /** By task: its state's memory, where no thread has kept it. */
  readonly parcels: readonly (Uint8Array | null)[];
  /** Whether the pool has no other thread. */
  readonly alone: boolean;
}

export interface Done {
  readonly outcome: StateOutcome;
  /** Whether the thread has kept the state's memory. If not, and there is any, it is the parcel. */
  readonly kept: boolean;
  readonly parcel: Uint8Array | null;
  /** The time of a slow check, and 0 for any other. */
  readonly slowMs: number;
}

/** Into shared bytes, which go to every thread with no copy. */
function pack(memory: unknown): Uint8Array {
  const serializer = new Serializer();
  serializer.writeHeader();
  serializer.writeValue(memory);
  const bytes = serializer.releaseBuffer();
  const parcel = new Uint8Array(new SharedArrayBuffer(bytes.length));
  parcel.set(bytes);
  return parcel;
}

/** `v8.deserialize` would make each array a view of the parcel, and sending one would then send all of it. */
function unpack(parcel: Uint8Array): unknown {
  const deserializer = new Deserializer(parcel);
  deserializer.readHeader();
  return deserializer.readValue();
}

/** Checks the tasks that it can claim. It gives up the states that were slow, or that another thread had to wait for. */
export function playHand(checker: StateChecker, { batch, order, claims, parcels, alone }: Hand): Done[] {
  const { point, tasks, settings } = batch;
  const checks: { outcome: StateOutcome; ms: number; late: boolean }[] = [];
  for (const task of order) {
    if (Atomics.exchange(claims, task, 1) === 1) continue;
    const parcel = parcels[task];
    if (parcel) checker.adopt(tasks[task].state, unpack(parcel));
    const startMs = performance.now();
    const outcome = checker.check(point, tasks[task], settings);
    checks.push({ outcome, ms: performance.now() - startMs, late: Atomics.load(claims, tasks.length) === 1 });
  }
  Atomics.store(claims, tasks.length, 1);
  const totalMs = checks.reduce((sum, { ms }) => sum + ms, 0);
  return checks.map(({ outcome, ms, late }) => {
    const slow = !alone && ms >= SLOW_SHARE * totalMs;
    const kind = checker.memoryKind(outcome.state);
    const parcel = kind === 'movable' && (slow || late) ? pack(checker.release(outcome.state)) : null;
    return { outcome, kept: kind !== 'none' && !parcel, parcel, slowMs: slow ? ms : 0 };
  });
}
