// What is out in one state and period, by id.
import { type Case, type Contingency, seriesAt } from '../../src/model/case.ts';

export const serves = ({ inService = true }: { inService?: boolean | readonly boolean[] }, period: number) =>
  typeof inService === 'boolean' ? inService : inService[period];

function partsOf(grid: Case, branches: Case['branches']): string[][] {
  let parts = grid.buses.map(({ id }) => [id]);
  for (const { from, to } of branches) {
    const joined = parts.filter((part) => part.includes(from) || part.includes(to));
    parts = [...parts.filter((part) => !joined.includes(part)), joined.flat()];
  }
  const first = (part: string[]) => grid.buses.findIndex(({ id }) => part.includes(id));
  return parts.sort((a, b) => first(a) - first(b));
}

export function outageOf(grid: Case, contingency: Contingency | null, period: number) {
  const planned = (key) => (grid[key] ?? []).filter((element) => serves(element, period));
  const left = (key) => planned(key).filter(({ id }) => !contingency?.[key]?.includes(id));
  const within = (part: string[], list) =>
    list.filter(({ bus, from, to }) => [bus, from, to].some((id) => part.includes(id)));
  const busesOf = (part: string[]) => grid.buses.filter(({ id }) => part.includes(id));
  const loadMw = (part: string[]) =>
    busesOf(part).reduce((sum, bus) => sum + seriesAt(bus.loadMw, period) + (bus.shuntMw ?? 0), 0);
  const isEmpty = (part: string[]) =>
    busesOf(part).every((bus) => !seriesAt(bus.loadMw, period) && !seriesAt(bus.loadMvar, period)) &&
    within(part, ['units', 'renewables', 'storage', 'dcLines', 'flexibleLoads'].flatMap(left)).length === 0;
  const parts = partsOf(grid, left('branches'));
  const mainOf = (buses: string[]) =>
    parts.filter((part) => buses.includes(part[0]) && !isEmpty(part)).sort((a, b) => loadMw(b) - loadMw(a))[0];
  const islands = partsOf(grid, planned('branches'));
  const isCutOff = (part: string[]) =>
    !islands.some((island) => mainOf(island) === part) ||
    (part !== mainOf(islands.flat()) &&
      within(part, planned('dcLines')).length > 0 &&
      within(part, left('dcLines')).length === 0);
  const trips = (part: string[]) =>
    loadMw(part) <= 0 || within(part, left('units')).reduce((sum, { maxMw }) => sum + maxMw, 0) < loadMw(part);
  const dead = parts
    .filter((part) => isEmpty(part) || (contingency?.islands === 'trip' && isCutOff(part) && trips(part)))
    .flat();
  const survives = (key: string, id: string) => {
    const element = left(key).find((each) => each.id === id);
    return element !== undefined && within(dead, [element]).length === 0;
  };
  return { dead, survives };
}
