import { type Case, type PiecewiseCost, seriesAt, type Unit } from '../../model/case.ts';
import { Fault, type Path } from './fault.ts';
import { checkLengths, checkOrder, checkRange } from './rules.ts';

/** Relative: what arithmetic on collinear points can leave. */
const SLOPE_TOLERANCE = 1e-9;
const STEEPEST_SLOPE_PER_MWH = 1e12;
const HOURS_TOLERANCE = 1e-9;

const short = (value: number): number => Number(value.toPrecision(10));

function checkPiecewiseCost({ mw, perHour }: PiecewiseCost, path: Path): void {
  if (mw.length !== perHour.length) {
    throw new Fault([...path, 'perHour'], `has ${perHour.length} values, but mw has ${mw.length}`);
  }
  let previousSlope = -Infinity;
  for (let point = 1; point < mw.length; point++) {
    if (mw[point] <= mw[point - 1]) {
      throw new Fault(
        [...path, 'mw', point],
        `the points must ascend, but ${mw[point]} MW follows ${mw[point - 1]} MW`,
      );
    }
    const slope = (perHour[point] - perHour[point - 1]) / (mw[point] - mw[point - 1]);
    if (Math.abs(slope) > STEEPEST_SLOPE_PER_MWH) {
      throw new Fault([...path, 'perHour', point], `the cost jumps at ${mw[point]} MW`);
    }
    if (slope < previousSlope - SLOPE_TOLERANCE * Math.max(1, Math.abs(slope))) {
      const fall = `from ${short(previousSlope)} to ${short(slope)} per MWh at ${mw[point - 1]} MW`;
      throw new Fault([...path, 'perHour', point], `the cost is not convex: its slope falls ${fall}`);
    }
    previousSlope = slope;
  }
}

function checkStartupTiers({ startupCosts = [] }: Unit, path: Path): void {
  for (let tier = 1; tier < startupCosts.length; tier++) {
    const [before, hours] = [startupCosts[tier - 1].afterHours, startupCosts[tier].afterHours];
    if (hours > before) continue;
    const cause = `start-up tiers must ascend in hours, but ${hours} follows ${before}`;
    throw new Fault([...path, 'startupCosts', tier, 'afterHours'], cause);
  }
}

/** Some on/off pattern must meet the fixed periods and the minimum times. A longer run is never worse, so track those. */
function checkFixedCommitment(unit: Unit, { periods, periodMinutes }: Case, path: Path): void {
  if (!unit.mustRun && !unit.commitment && unit.availableMw === undefined) return;
  const hours = periodMinutes / 60;
  const impossible = -Infinity;
  const longestRun = (same: number, other: number, otherMinimum: number): number =>
    Math.max(same + hours, other >= otherMinimum - HOURS_TOLERANCE ? hours : impossible);
  let hoursOn = unit.initialHours > 0 ? unit.initialHours : impossible;
  let hoursOff = unit.initialHours < 0 ? -unit.initialHours : impossible;
  for (let period = 0; period < (unit.commitment || unit.availableMw !== undefined ? periods : 1); period++) {
    const derated = seriesAt(unit.availableMw, period, Infinity) < unit.minMw;
    const held = unit.commitment?.[period] ?? null;
    const fixed = derated ? false : held;
    const byDerating = typeof unit.availableMw === 'number' ? ['availableMw'] : ['availableMw', period];
    const place = [...path, ...(derated ? byDerating : held === null ? ['mustRun'] : ['commitment', period])];
    if (derated && held) throw new Fault(place, 'is below minMw, but commitment holds the unit on');
    if (unit.mustRun && fixed === false) throw new Fault(place, 'holds the unit off, but mustRun holds it on');
    [hoursOn, hoursOff] = [
      fixed === false ? impossible : longestRun(hoursOn, hoursOff, unit.minDownHours),
      fixed === true || unit.mustRun ? impossible : longestRun(hoursOff, hoursOn, unit.minUpHours),
    ];
    if (hoursOn !== impossible || hoursOff !== impossible) continue;
    const cause =
      fixed === false
        ? `holds the unit off before its minimum up time of ${unit.minUpHours} h has passed`
        : `holds the unit on before its minimum down time of ${unit.minDownHours} h has passed`;
    throw new Fault(place, cause);
  }
}

export function checkUnit(unit: Unit, caseData: Case, path: Path): void {
  checkOrder(unit, 'minMw', 'maxMw', path);
  checkRange(unit, 'minMvar', 'maxMvar', path);
  if ('mw' in unit.cost) checkPiecewiseCost(unit.cost, [...path, 'cost']);
  else if (unit.cost.quadratic < 0) {
    const cause = `the cost is not convex: its quadratic term is ${unit.cost.quadratic}`;
    throw new Fault([...path, 'cost', 'quadratic'], cause);
  }
  checkStartupTiers(unit, path);
  if (unit.initialHours === 0) {
    throw new Fault([...path, 'initialHours'], 'must not be 0: give the hours on, or minus the hours off');
  }
  checkLengths(unit, ['commitment', 'availableMw'], caseData.periods, path);
  checkFixedCommitment(unit, caseData, path);
}
