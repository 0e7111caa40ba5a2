import { powerOfTwo } from './scaling.ts';
import { DOWN, EITHER_WAY, type Tableau, TOLERANCE, UP } from './tableau.ts';

const LARGEST_COST = 2 ** 24;
const PERTURBATION = 5e-7;
/** The phase 1 box of a free variable. It is wide so that free variables become basic early. */
const FREE_BOX = 1000;

/** Takes the costs from the model, scaled so that the largest is neither tiny nor huge against the tolerance. */
export function loadCosts(tableau: Tableau): void {
  tableau.costScale = 1;
  restoreCosts(tableau);
  const largest = largestCost(tableau);
  if (largest === 0 || (largest >= 1 && largest <= LARGEST_COST)) return;
  tableau.costScale = powerOfTwo((largest < 1 ? 1 : LARGEST_COST) / largest);
  restoreCosts(tableau);
}

export function restoreCosts(tableau: Tableau): void {
  const { cost, unit, columnCount, costScale } = tableau;
  const modelCost = tableau.model.cost;
  tableau.costsAltered = tableau.perturbed = tableau.dualCurrent = false;
  cost.fill(0, columnCount, tableau.variableCount);
  for (let column = 0; column < columnCount; column++) cost[column] = modelCost[column] * unit[column] * costScale;
}

function largestCost({ cost, columnCount }: Tableau): number {
  let largest = 0;
  for (let column = 0; column < columnCount; column++) largest = Math.max(largest, Math.abs(cost[column]));
  return largest;
}

export function restoreBounds(tableau: Tableau): void {
  if (!tableau.boundsAltered) return;
  for (let variable = 0; variable < tableau.variableCount; variable++) tableau.loadBounds(variable);
  tableau.boundsAltered = false;
}

/** Breaks the ties of a degenerate dual, by pushing each nonbasic reduced cost a little further onto its right side. */
export function perturbCosts(tableau: Tableau, strength: number): void {
  const { cost, move, variableCount } = tableau;
  const largest = largestCost(tableau);
  tableau.perturbed = true;
  tableau.work += 4 * variableCount;
  const base = strength * PERTURBATION * (largest > 100 ? Math.sqrt(Math.sqrt(largest)) : Math.max(1, largest));
  for (let variable = 0; variable < variableCount; variable++) {
    const way = move[variable];
    if (way !== UP && way !== DOWN) continue;
    tableau.shiftCost(variable, way * base * (1 + Math.abs(cost[variable])) * (1 + tableau.random()));
  }
}

/** Makes the basis dual feasible by changing the costs that are in the way. */
export function shiftInfeasibleCosts(tableau: Tableau): void {
  const { move, reducedCost, variableCount } = tableau;
  for (let variable = 0; variable < variableCount; variable++) {
    if (tableau.dualViolation(variable) <= TOLERANCE) continue;
    const margin = move[variable] === EITHER_WAY ? 0 : move[variable] * TOLERANCE * (1 + tableau.random());
    tableau.shiftCost(variable, margin - reducedCost[variable]);
  }
}

/** The bounds of the auxiliary problem whose optimal basis has the least sum of dual infeasibilities. */
export function setPhaseOneBounds(tableau: Tableau): void {
  const { lower, upper, value, variableCount } = tableau;
  for (let variable = 0; variable < variableCount; variable++) {
    const size = lower[variable] === -Infinity && upper[variable] === Infinity ? FREE_BOX : 1;
    lower[variable] = lower[variable] === -Infinity ? -size : 0;
    upper[variable] = upper[variable] === Infinity ? size : 0;
  }
  value.fill(0);
  tableau.boundsAltered = true;
}

/** Breaks the ties of a degenerate primal, by widening the bounds of the basic variables a little. */
export function perturbBounds(tableau: Tableau): void {
  const { lower, upper, basic, rowCount } = tableau;
  for (let position = 0; position < rowCount; position++) {
    const variable = basic[position];
    const amount = PERTURBATION * (1 + tableau.random());
    lower[variable] -= amount;
    upper[variable] += amount;
  }
  tableau.boundsAltered = true;
}
