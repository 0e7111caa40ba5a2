import { type PiecewiseCost, type Renewable, seriesAt, type Unit } from '../../../model/case.ts';
import { quote } from '../../../model/input-error.ts';
import type { Notes } from '../notes.ts';

export type InitialState = Pick<Unit, 'initialHours' | 'initialMw'>;

interface Generator {
  id: string;
  cost: PiecewiseCost;
  initial: InitialState | undefined;
}

const SETTLED_HOURS = 24;

const maxMw = ({ cost }: Generator): number => cost.mw[cost.mw.length - 1];
const fullLoadPrice = (unit: Generator): number =>
  unit.cost.perHour[unit.cost.mw.length - 1] / Math.max(maxMw(unit), 1e-9);

/** The oldest published files give no initial state. Those units then share the first period's load in merit order. */
export function guessInitialStates(
  units: Generator[],
  loadMw: number,
  renewables: Renewable[],
  assumptions: Notes,
): InitialState[] {
  let leftMw = loadMw;
  for (const { initial } of units) leftMw -= initial?.initialMw ?? 0;
  for (const renewable of renewables) leftMw -= seriesAt(renewable.maxMw, 0);

  const guessed = new Map<Generator, InitialState>();
  for (const unit of units.filter(({ initial }) => !initial).sort((a, b) => fullLoadPrice(a) - fullLoadPrice(b))) {
    const isOn = leftMw > 0;
    const initialMw = isOn ? Math.max(unit.cost.mw[0], Math.min(maxMw(unit), leftMw)) : 0;
    guessed.set(unit, { initialHours: isOn ? SETTLED_HOURS : -SETTLED_HOURS, initialMw });
    leftMw -= initialMw;
    assumptions.add(
      `Units with no initial state start in merit order for the first period's load, ${SETTLED_HOURS} hours on or off`,
      quote(unit.id),
    );
  }
  return units.map((unit) => unit.initial ?? (guessed.get(unit) as InitialState));
}
