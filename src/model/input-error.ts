export { quote } from '../engine/model-error.ts';

/** A fault in what the user gave us. Its message names the file or option, the place and the cause. */
export class InputError extends Error {
  override readonly name = 'InputError';
}
