import { definitionOf, falsehood, plantedProgram } from '../../test/engine/scaling/planted.ts';
import { markdownTable } from '../support/table.ts';

const PROGRAMS = 20_000;

/** Counts how badly scaled programs with a planted point end. True if no answer is false. */
export async function benchScaling(): Promise<boolean> {
  const { Model } = await import('./solvers/heatline.ts');
  const counts = new Map<string, [lp: number, mip: number]>();
  for (let seed = 0; seed < PROGRAMS; seed++) {
    const program = plantedProgram(seed);
    const solution = new Model(definitionOf(program)).solve();
    const fault = falsehood(program, solution);
    if (fault ?? solution.reason) console.error(`seed ${seed}: ${fault ?? solution.reason}`);
    const outcome = fault ?? solution.status;
    const count = counts.get(outcome) ?? [0, 0];
    count[+program.columns.some(({ integer }) => integer)]++;
    counts.set(outcome, count);
  }
  const rows = [...counts].map(([outcome, count]) => [outcome, ...count]);
  console.log(markdownTable(['outcome', 'LPs', 'MIPs'], rows));
  return ![...counts.keys()].some((outcome) => outcome.startsWith('false'));
}
