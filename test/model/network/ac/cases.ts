import { readFileSync } from 'node:fs';
import { readCaseText } from '../../../../src/cases/readers/read-case.ts';
import type { Branch, Bus, Case, Unit } from '../../../../src/model/case.ts';
import { buildGrid } from '../../../../src/model/grid.ts';
import { sharedPath } from '../../../support/shared-data.ts';

export const AC_OPTIONS = {
  network: 'ac',
  rating: 'heat-balance',
  thermalStepMinutes: 5,
  ampacityMarginK: 0,
  contingencies: 'case',
  radiation: 'linear',
} as const;

export const gridOf = (source: Case) => buildGrid(source, AC_OPTIONS);

export const read = (path: string) => readCaseText(readFileSync(path, 'utf8'), path).case;
export const fiveBus = () => read('src/cases/bundled/five-bus.json');
export const publicCase = (name: string) =>
  read(sharedPath('data', name.startsWith('pglib') ? 'pglib-opf' : 'matpower', `${name}.m`));

export const bus = (id: string, more: Partial<Bus> = {}): Bus => ({
  id,
  baseKv: 230,
  minVoltagePu: 0.9,
  maxVoltagePu: 1.1,
  ...more,
});

export const line = (from: string, to: string, more: Partial<Branch> = {}): Branch => ({
  id: `${from}-${to}`,
  from,
  to,
  rPu: 0,
  xPu: 0.1,
  bPu: 0,
  ...more,
});

export const unit = (id: string, at: string, more: Partial<Unit> = {}): Unit => ({
  id,
  bus: at,
  minMw: 0,
  maxMw: 1000,
  minMvar: -500,
  maxMvar: 500,
  cost: { quadratic: 0, linear: 10, fixed: 0 },
  minUpHours: 1,
  minDownHours: 1,
  initialHours: 1,
  initialMw: 0,
  ...more,
});

export const smallCase = (buses: Bus[], branches: Branch[], units: Unit[], more: Partial<Case> = {}): Case => ({
  format: 'heatline-case/1',
  name: 'small',
  baseMva: 100,
  periods: 1,
  periodMinutes: 60,
  buses,
  branches,
  units,
  ...more,
});

export const fixture = (name: string) => read(`test/model/network/ac/fixtures/${name}`);
