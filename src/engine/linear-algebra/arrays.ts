import { arenaInUse } from './arena.ts';

type NumberArray = Float64Array | Int32Array | Int8Array;

export const NO_FLOATS: Float64Array = new Float64Array(0);
export const NO_INTEGERS: Int32Array = new Int32Array(0);
export const NO_BYTES: Int8Array = new Int8Array(0);

// Allocating buffers is the main cost of making a small model, so short arrays are cut from a common one.
const SLAB_BYTES = 32_768;
const LONGEST_CUT = 512;
let slab = new ArrayBuffer(0);
let slabUsed = 0;

/**
 * The array itself if it holds `length` items, else a longer copy with room to spare. The copy may share its buffer
 * with others, so it must never be handed out to be transferred. One made within `inArena` is wiped when that ends.
 */
export function grown<T extends NumberArray>(array: T, length: number): T {
  return array.length >= length ? array : (longerCopy(array, length + (length >> 1) + 8) as T);
}

function longerCopy(array: NumberArray, length: number): NumberArray {
  const itemBytes = array instanceof Float64Array ? 8 : array instanceof Int32Array ? 4 : 1;
  const bytes = 8 * Math.ceil((length * itemBytes) / 8);
  let buffer: ArrayBuffer;
  let offset = 0;
  const arena = arenaInUse();
  if (arena && arena.used + bytes <= arena.buffer.byteLength) {
    buffer = arena.buffer;
    offset = arena.used;
    arena.used += bytes;
  } else if (length > LONGEST_CUT) buffer = new ArrayBuffer(bytes);
  else {
    if (slabUsed + bytes > slab.byteLength) {
      slab = new ArrayBuffer(SLAB_BYTES);
      slabUsed = 0;
    }
    buffer = slab;
    offset = slabUsed;
    slabUsed += bytes;
  }
  let longer: NumberArray;
  if (itemBytes === 8) longer = new Float64Array(buffer, offset, length);
  else longer = itemBytes === 4 ? new Int32Array(buffer, offset, length) : new Int8Array(buffer, offset, length);
  if (array.length > 0) longer.set(array);
  return longer;
}

export function pick(values: ArrayLike<number>, kept: Int32Array): Float64Array {
  const picked = new Float64Array(kept.length);
  for (let k = 0; k < kept.length; k++) picked[k] = values[kept[k]];
  return picked;
}
