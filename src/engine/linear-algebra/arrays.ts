type NumberArray = Float64Array | Int32Array | Int8Array | Uint8Array;

// Shared placeholders: allocating a typed array is the main cost of making a small model.
export const NO_FLOATS: Float64Array = new Float64Array(0);
export const NO_INTEGERS: Int32Array = new Int32Array(0);

/** The array itself if it holds `length` items, else a longer copy with room to spare. */
export function grown<T extends NumberArray>(array: T, length: number): T {
  if (array.length >= length) return array;
  const longer = new (array.constructor as new (length: number) => T)(length + (length >> 1) + 8);
  if (array.length > 0) longer.set(array);
  return longer;
}
