// A strategy may be anyone's code, so its failures are bad input and carry its name.
import type { Grid } from '../../model/grid.ts';
import { InputError } from '../../model/input-error.ts';
import type { MasterPoint } from '../../model/network/state-check.ts';
import type { CutTerms, MasterCut } from './master-cut.ts';
import type { CutStrategy, Normalisation } from './strategy.ts';

const passedThrough = new WeakSet<object>();

/** Throws an error that only passes through a strategy, such as a stop or a lost worker. */
export function blameless(error: Error): never {
  passedThrough.add(error);
  throw error;
}

export function blamed({ name }: CutStrategy, error: unknown): unknown {
  if (passedThrough.has(error as object)) return error;
  return new InputError(`cut strategy "${name}" failed: ${error}`, { cause: error });
}

export async function guarded<Result>(strategy: CutStrategy, call: () => Result | Promise<Result>): Promise<Result> {
  try {
    return await call();
  } catch (error) {
    throw blamed(strategy, error);
  }
}

/** The periods of one dual solution share their coefficients, which need checking once. */
const sound = new WeakSet<object>();

function isVector(values: ArrayLike<number> | undefined, length: number): boolean {
  if (typeof values !== 'object' || values?.length !== length) return false;
  if (sound.has(values)) return true;
  for (let index = 0; index < length; index++) if (!Number.isFinite(values[index])) return false;
  sound.add(values);
  return true;
}

function isIndex(value: number, count: number): boolean {
  return Number.isInteger(value) && value >= 0 && value < count;
}

function faultOfTerms({ periods, units, buses, branches }: Grid, terms: CutTerms): string | undefined {
  if (!isIndex(terms?.period, periods)) return `terms for the period ${terms?.period}`;
  const key = (['on', 'mw', 'upMw', 'downMw'] as const).find((name) => !isVector(terms[name], units.count));
  if (key) return `terms whose "${key}" is not a finite number for each unit`;
  if (!isVector(terms.busMw, buses.count)) return 'terms whose "busMw" is not a finite number for each bus';
  const priced =
    Array.isArray(terms.limits) &&
    terms.limits.every((limit) => isIndex(limit?.branch, branches.count) && Number.isFinite(limit.perMva));
  return priced ? undefined : 'terms whose "limits" are not finite prices on branches';
}

/** What is wrong with a cut's form, if anything. */
export function faultOfCut(grid: Grid, cut: MasterCut): string | undefined {
  if (!Number.isFinite(cut?.least)) return `a cut whose "least" is ${cut?.least}`;
  if (!isIndex(cut.state, grid.states.length) || cut.bounds !== 'slack')
    return 'a cut without the "state" and "bounds" of a dual';
  if (!Array.isArray(cut.terms) || cut.terms.length === 0) return 'a cut with no terms';
  return cut.terms.map((terms) => faultOfTerms(grid, terms)).find(Boolean);
}

/** Throws where the subproblems cannot be solved as a strategy asks. */
export function checkRequest(grid: Grid, point: MasterPoint, normalisation: Normalisation): void {
  const fits = (values: unknown, length: number): boolean =>
    values instanceof Float64Array && values.length === length && values.every(Number.isFinite);
  const isPoint =
    Array.isArray(point) &&
    point.length === grid.periods &&
    point.every(
      ({ on, mw, upMw, downMw, otherMw, terminalMw, overloadMva }) =>
        [on, mw, upMw, downMw].every((values) => fits(values, grid.units.count)) &&
        (otherMw === null || fits(otherMw, grid.buses.count)) &&
        (!terminalMw || fits(terminalMw, grid.terminals.bus.length)) &&
        (overloadMva === null || fits(overloadMva, grid.branches.count)),
    );
  if (!isPoint) throw new TypeError("solveAt needs a point in the form of the master's, with finite numbers");
  if (!['worst-limit', 'unserved'].includes(normalisation))
    throw new TypeError(`solveAt has no normalisation "${normalisation}"`);
}
