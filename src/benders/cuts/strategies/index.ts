import { InputError } from '../../../model/input-error.ts';
import type { CutStrategy, StrategySource } from '../strategy.ts';
import { deepest } from './deepest.ts';
import { inOut } from './in-out.ts';
import { multi } from './multi.ts';
import { paper } from './paper.ts';
import { pareto } from './pareto.ts';
import { rows } from './rows.ts';
import { shared } from './shared.ts';
import { single } from './single.ts';

const BUILT_IN = new Map<string, StrategySource>(
  Object.entries({ single, multi, paper, shared, pareto, 'in-out': inOut, deepest, rows }),
);

export const STRATEGY_NAMES = [...BUILT_IN.keys()];
export const DEFAULT_STRATEGY = shared;

function isStrategy(candidate: Partial<CutStrategy> | null | undefined): candidate is CutStrategy {
  return (
    typeof candidate?.name === 'string' &&
    typeof candidate.valid === 'boolean' &&
    typeof candidate.cuts === 'function' &&
    [undefined, 'worst-limit', 'unserved'].includes(candidate.normalisation) &&
    [undefined, 'tree', 'mip-per-pass'].includes(candidate.loop)
  );
}

function created(source: () => CutStrategy): CutStrategy {
  try {
    return source();
  } catch (error) {
    throw new InputError(`cut strategy "${source.name}" failed to start: ${error}`, { cause: error });
  }
}

/** The strategy for one solve. */
export function strategyOf(asked: string | StrategySource = DEFAULT_STRATEGY): CutStrategy {
  const source = typeof asked === 'string' ? BUILT_IN.get(asked) : asked;
  if (source === undefined)
    throw new InputError(`there is no cut strategy "${asked}": use ${STRATEGY_NAMES.join(', ')}, or a module's path`);
  const strategy = typeof source === 'function' ? created(source) : source;
  if (isStrategy(strategy)) return strategy;
  throw new InputError(
    'a cut strategy needs a "name", a boolean "valid" and a function "cuts"; "normalisation" and "loop" take only their listed values',
  );
}
