// The paper's sections IV-B and IV-C: five buses, 100 °C, the DC network and no contingencies.

import { type Case, loadCase, type SolveOptions } from '../../src/api/index.ts';
import { decimal, money, percent } from '../../src/cli/wording/quantities.ts';
import { cheaper, type Outcome, outcomeOf, type Study } from './study.ts';

const OPTIONS: SolveOptions = { network: 'dc', gap: 1e-6, thermalStepMinutes: 30 };
const LIMIT_C = 100;
/** What rounding in the LP may add to a temperature that sits on its limit. */
const ROUNDOFF_K = 0.01;
const CALM_HOURS = [4, 14];

const fiveBus = (): Case => loadCase('five-bus-100c').case;
const keepsLimit = ({ peakC }: Outcome): boolean => peakC <= LIMIT_C + ROUNDOFF_K;
const peak = ({ peakC }: Outcome): string => decimal(peakC, 2);
const work = (run: Outcome): string[] => [decimal(run.simplexIterations, 0), decimal(run.seconds, 2)];
const WORK_TITLES = ['our simplex iterations', 'our seconds'];

function withCalmHours(source: Case): Case {
  const stations = source.stations?.map((station) => {
    const isCalm = (reading: number): boolean => CALM_HOURS.includes((reading * station.stepMinutes) / 60);
    const windSpeedMPerS = [station.windSpeedMPerS].flat().map((speed, reading) => (isCalm(reading) ? 0 : speed));
    return { ...station, windSpeedMPerS };
  });
  return { ...source, stations };
}

export async function tableIII(): Promise<Study> {
  const source = withCalmHours(fiveBus());
  const piecewise = await outcomeOf(source, { ...OPTIONS, radiation: 'piecewise' });
  const linear = await outcomeOf(source, OPTIONS);
  const excess = linear.cost / piecewise.cost - 1;
  return {
    title: 'Table III: piecewise and linear radiation',
    header: ['radiation', "paper's cost", 'our cost', 'our peak °C', "paper's seconds", ...WORK_TITLES],
    rows: [
      ['piecewise', money(8398.2), money(piecewise.cost), peak(piecewise), 19.05, ...work(piecewise)],
      ['linear', money(8412.55), money(linear.cost), peak(linear), 5.39, ...work(linear)],
    ],
    findings: [
      {
        claim: 'The linear model costs no less, and under 0.2% more',
        holds: excess >= -1e-6 && excess < 0.002,
        evidence: `${money(linear.cost - piecewise.cost)} (${percent(excess)}) more`,
      },
      {
        claim: 'The linear model takes less work',
        holds: linear.simplexIterations < piecewise.simplexIterations,
        evidence: `${decimal(piecewise.simplexIterations / linear.simplexIterations, 1)} times the iterations with pieces`,
      },
      {
        claim: 'The true temperature stays within the limit',
        holds: keepsLimit(linear) && keepsLimit(piecewise),
        evidence: `${peak(linear)} °C linear, ${peak(piecewise)} °C piecewise`,
      },
    ],
  };
}

const PAPER_STEPS = [
  { minutes: 1, cost: 8369.4, peakC: 98.61, seconds: 96.92 },
  { minutes: 5, cost: 8369.4, peakC: 98.61, seconds: 12.15 },
  { minutes: 10, cost: 8370.53, peakC: 98.03, seconds: 10.54 },
  { minutes: 12, cost: 8370.67, peakC: 97.95, seconds: 9.94 },
  { minutes: 15, cost: 8370.91, peakC: 97.89, seconds: 9.94 },
  { minutes: 20, cost: 8372.92, peakC: 97.56, seconds: 9.51 },
  { minutes: 30, cost: 8376.23, peakC: 97.41, seconds: 5.39 },
];

export async function tableIV(): Promise<Study> {
  const runs: Outcome[] = [];
  for (const { minutes } of PAPER_STEPS)
    runs.push(await outcomeOf(fiveBus(), { ...OPTIONS, thermalStepMinutes: minutes }));
  const [finest, coarsest] = [runs[0], runs[runs.length - 1]];
  const excess = coarsest.cost / finest.cost - 1;
  const workRatio = finest.simplexIterations / coarsest.simplexIterations;
  return {
    title: 'Table IV: the thermal step',
    header: [
      'step (min)',
      "paper's cost",
      'our cost',
      "paper's peak °C",
      'our peak °C',
      "paper's seconds",
      ...WORK_TITLES,
    ],
    rows: PAPER_STEPS.map(({ minutes, cost, peakC, seconds }, at) => {
      const run = runs[at];
      return [minutes, money(cost), money(run.cost), peakC, peak(run), seconds, ...work(run)];
    }),
    findings: [
      {
        claim: 'A shorter step costs less',
        holds: runs.every((run, at) => at === 0 || run.cost >= runs[at - 1].cost),
        evidence: `from ${money(coarsest.cost)} down to ${money(finest.cost)}`,
      },
      {
        claim: '30 minutes costs at most 0.1% more than 1',
        holds: excess <= 0.001,
        evidence: `${percent(excess)} more`,
      },
      {
        claim: 'No step lets the true temperature pass the limit',
        holds: runs.every(keepsLimit),
        evidence: `${decimal(Math.max(...runs.map(({ peakC }) => peakC)), 2)} °C at most`,
      },
      {
        claim: 'Each shorter step runs the line at least as near its limit',
        holds: runs.every((run, at) => at === 0 || run.peakC <= runs[at - 1].peakC),
        evidence: `${runs.map(peak).join(', ')} °C`,
      },
      {
        claim: 'A step of 1 minute takes several times the work of 30',
        holds: workRatio >= 2,
        evidence: `${decimal(workRatio, 1)} times the iterations`,
      },
    ],
  };
}

export async function tableVI(): Promise<Study> {
  const fixed = await outcomeOf(fiveBus(), { ...OPTIONS, rating: 'static' });
  const ampacity = await outcomeOf(fiveBus(), { ...OPTIONS, rating: 'ampacity' });
  const heat = await outcomeOf(fiveBus(), { ...OPTIONS, rating: 'heat-balance' });
  return {
    title: 'Table VI: three ratings, without contingencies',
    header: ['rating', "paper's cost", 'our cost', "paper's peak °C", 'our peak °C'],
    rows: [
      ['static', money(8608.73), money(fixed.cost), 97.93, peak(fixed)],
      ['ampacity', money(8355.6), money(ampacity.cost), 104.91, peak(ampacity)],
      ['heat-balance', money(8376.23), money(heat.cost), 97.41, peak(heat)],
    ],
    findings: [
      cheaper('The heat balance costs less than static ratings', heat, fixed),
      cheaper('Ampacity ratings cost less still', ampacity, heat),
      { claim: 'Ampacity ratings overheat a line', holds: !keepsLimit(ampacity), evidence: `${peak(ampacity)} °C` },
      { claim: 'The heat balance does not', holds: keepsLimit(heat), evidence: `${peak(heat)} °C` },
      { claim: 'Nor do static ratings', holds: keepsLimit(fixed), evidence: `${peak(fixed)} °C` },
    ],
  };
}
