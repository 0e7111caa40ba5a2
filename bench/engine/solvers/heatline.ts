import { writeMps } from '../../../src/engine/formats/mps-writer.ts';
import type { NamedProblem } from '../../../src/engine/formats/named-problem.ts';
import type * as Engine from '../../../src/engine/index.ts';
import type { Solver } from '../task.ts';

/** The bundle that users get, not the sources. */
export const { Model }: typeof Engine = await import(new URL('../../../dist/engine.js', import.meta.url).href);

export const heatlineModel = (file: NamedProblem): Engine.Model => Model.read(writeMps(file));

export const solver: Solver = (file, { gap, timeLimitSeconds }) => {
  const model = heatlineModel(file);
  return () => {
    const { status, objective, bound } = model.solve({ gap, timeLimitSeconds });
    return { status: status === 'feasible' || status === 'unknown' ? 'unsolved' : status, objective, bound };
  };
};
