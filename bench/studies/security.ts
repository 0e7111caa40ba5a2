// The paper's sections IV-D and IV-E: 80 °C, with every single outage.

import { loadCase, type SolveOptions } from '../../src/api/index.ts';
import { decimal, money, percent } from '../../src/cli/wording/quantities.ts';
import { overheats } from '../../src/model/schedule-figures.ts';
import { cheaper, type Finding, type Outcome, outcomeOf, type Study } from './study.ts';

/** The paper rates for 75 °C, to keep ampacity ratings from overheating the lines. */
const WITH_MARGIN: SolveOptions = { rating: 'ampacity', ampacityMarginK: 5 };
const HEADER = [
  'rating',
  "paper's cost",
  'our cost',
  'our gap',
  'our peak °C',
  "paper's iterations",
  'our passes',
  'our seconds',
];

function row(
  name: string,
  paperCost: number | null,
  paperIterations: number | null,
  run: Outcome,
): (string | number)[] {
  const { gap, passes } = run.schedule;
  return [
    name,
    money(paperCost),
    money(run.cost),
    percent(gap),
    decimal(run.peakC, 2),
    decimal(paperIterations, 0),
    passes,
    decimal(run.seconds, 1),
  ];
}

function fewerPasses(heat: Outcome, others: readonly Outcome[]): Finding {
  const passes = others.map(({ schedule }) => schedule.passes);
  return {
    claim: 'The heat balance needs the fewest Benders iterations',
    holds: heat.schedule.passes < Math.min(...passes),
    evidence: `${heat.schedule.passes} passes against ${passes.join(' and ')}`,
  };
}

function marginIsEnough({ schedule, peakC }: Outcome): Finding {
  const holds = !schedule.hottestLines.some(overheats);
  return { claim: 'A margin of 5 K keeps ampacity ratings safe', holds, evidence: `${decimal(peakC, 2)} °C` };
}

export async function tableVII(): Promise<Study> {
  const source = loadCase('five-bus').case;
  const options: SolveOptions = { network: 'lpac', gap: 1e-4 };
  const ampacity = await outcomeOf(source, { ...options, ...WITH_MARGIN });
  const heat = await outcomeOf(source, options);
  return {
    title: 'Table VII: five buses with outages, linearised AC',
    header: HEADER,
    rows: [row('ampacity, 5 K margin', 7925.3, 10, ampacity), row('heat-balance', 7849.7, 8, heat)],
    findings: [
      cheaper('The heat balance costs less than ampacity with a margin', heat, ampacity),
      marginIsEnough(ampacity),
      fewerPasses(heat, [ampacity]),
    ],
  };
}

/** Under `dc`, where the paper has linearised AC. It does not say whether ampacity keeps its margin here, so both run. */
export async function tableVIII(casePath: string): Promise<Study> {
  const source = loadCase(casePath).case;
  const options: SolveOptions = { network: 'dc' };
  const fixed = await outcomeOf(source, { ...options, rating: 'static' });
  const ampacity = await outcomeOf(source, { ...options, rating: 'ampacity' });
  const cautious = await outcomeOf(source, { ...options, ...WITH_MARGIN });
  const heat = await outcomeOf(source, options);
  return {
    title: 'Table VIII: 118 buses with outages (ours under dc)',
    header: HEADER,
    rows: [
      row('static', 69004.8, 19, fixed),
      row('ampacity', 57058.6, 16, ampacity),
      row('ampacity, 5 K margin', null, null, cautious),
      row('heat-balance', 55019.3, 14, heat),
    ],
    findings: [
      cheaper('The heat balance costs less than static ratings', heat, fixed),
      cheaper('It costs less than ampacity ratings', heat, ampacity),
      cheaper('It costs less than ampacity with a margin', heat, cautious),
      marginIsEnough(cautious),
      fewerPasses(heat, [fixed, ampacity]),
    ],
  };
}
