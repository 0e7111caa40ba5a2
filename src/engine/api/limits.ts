import { ModelError } from '../model-error.ts';
import { checkKeys, describe } from './checks.ts';
import type { Solution, SolveOptions } from './types.ts';

const OPTION_KEYS = ['gap', 'timeLimitSeconds', 'nodeLimit', 'signal', 'start', 'lazyConstraints'];
const DEFAULT_GAP = 1e-4;

function checkLimit(value: unknown, name: string): number {
  if (typeof value === 'number' && value >= 0) return value;
  throw new ModelError(`${name} must be a number of at least 0, not ${describe(value)}`);
}

/** When one solve has to end. Its clock starts when it is made. */
export class Limits {
  readonly gap: number;
  readonly nodeLimit: number;
  stoppedBy: Solution['stoppedBy'] = null;
  private readonly deadlineMs: number;
  private readonly signal: SolveOptions['signal'];

  constructor(options: SolveOptions<unknown>) {
    checkKeys(options, OPTION_KEYS, () => 'the options');
    const { gap = DEFAULT_GAP, nodeLimit = Infinity, timeLimitSeconds = Infinity } = options;
    this.gap = checkLimit(gap, 'gap');
    this.nodeLimit = checkLimit(nodeLimit, 'nodeLimit');
    this.deadlineMs = performance.now() + 1000 * checkLimit(timeLimitSeconds, 'timeLimitSeconds');
    this.signal = options.signal;
  }

  readonly shouldStop = (): boolean => {
    if (this.signal?.aborted) this.stoppedBy ??= 'abort';
    if (this.deadlineMs < Infinity && performance.now() >= this.deadlineMs) this.stoppedBy ??= 'time-limit';
    return this.stoppedBy !== null;
  };
}
