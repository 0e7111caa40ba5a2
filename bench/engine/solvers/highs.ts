import loadHighs, { type Model } from 'highs';
import { writeMps } from '../../../src/engine/formats/mps-writer.ts';
import type { NamedProblem } from '../../../src/engine/formats/named-problem.ts';
import type { Answer, Solver } from '../task.ts';

const highs = await loadHighs();
const { modelStatus } = highs.constants;

const STATUSES = new Map<number, Answer['status']>([
  [modelStatus.optimal, 'optimal'],
  [modelStatus.infeasible, 'infeasible'],
  [modelStatus.unbounded, 'unbounded'],
]);

export function highsModel(file: NamedProblem): Model {
  const model = highs.createModel();
  model.options.set({ output_flag: false });
  model.readModel({ format: 'mps', data: writeMps(file) });
  return model;
}

export const runHighs = (model: Model): Answer['status'] => STATUSES.get(model.run().modelStatus) ?? 'unsolved';

export const solver: Solver = (file, { gap, timeLimitSeconds }) => {
  const isMip = file.problem.integer.includes(1);
  if (isMip && file.problem.quadratic) return () => ({ status: 'skipped' });
  const model = highsModel(file);
  model.options.set({ mip_rel_gap: gap, time_limit: timeLimitSeconds });
  return () => {
    const status = runHighs(model);
    const hasSolution = model.info.get('primal_solution_status') === highs.constants.solutionStatus.feasible;
    const objective = hasSolution ? model.getObjectiveValue() : null;
    const bound = isMip ? Number(model.info.get('mip_dual_bound')) : null;
    model.dispose();
    return { status, objective, bound };
  };
};
