/** Only the pages that get used take up memory. What does not fit is allocated as usual. */
const ARENA_BYTES = 64 * 2 ** 20;

export interface Arena {
  readonly buffer: ArrayBuffer;
  used: number;
}

let buffer: ArrayBuffer | undefined;
let current: Arena | null = null;

export function arenaInUse(): Arena | null {
  return current;
}

/**
 * Runs synchronous work whose models all begin and end within it. Their arrays are cut from one buffer, which is then
 * wiped for the next call. Left to V8, every few dozen dead models would set off a full garbage collection.
 */
export function inArena<Result>(work: () => Result): Result {
  if (current) return work();
  buffer ??= new ArrayBuffer(ARENA_BYTES);
  const arena = { buffer, used: 0 };
  current = arena;
  try {
    return work();
  } finally {
    current = null;
    new Uint8Array(buffer, 0, arena.used).fill(0);
  }
}
