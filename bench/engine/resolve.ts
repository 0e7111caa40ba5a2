// Times re-solves on both incremental APIs, in turns within this one process. Arguments: the models' files.
import type { NamedProblem } from '../../src/engine/formats/named-problem.ts';
import { shiftedGeometricMean } from '../support/statistics.ts';
import { markdownTable, threeDigits } from '../support/table.ts';
import { nameOf, readModelFile } from './files.ts';
import { type Edit, heatlineSession, highsSession, planEdits, type Session } from './resolve-edits.ts';

const EDITS = 40;
const TOLERANCE = 1e-6;

interface Replay {
  readonly msPerEdit: number;
  readonly objectives: number[];
}

/** The first, cold solve is not timed. Each edit, its solve and the fetch of the values are. */
function replay(session: Session, edits: readonly Edit[]): Replay {
  session.solve();
  const startMs = performance.now();
  const objectives = edits.map((edit) => {
    session.apply(edit);
    return session.solve().objective;
  });
  const msPerEdit = (performance.now() - startMs) / edits.length;
  session.dispose();
  return { msPerEdit, objectives };
}

function measure(file: NamedProblem, edits: Edit[]): { ours: number; theirs: number; differing: number } {
  // HiGHS has just run these edits to plan them, so ours gets a run that is not timed too.
  replay(heatlineSession(file), edits);
  const ours = replay(heatlineSession(file), edits);
  const theirs = replay(highsSession(file), edits);
  const agrees = (value: number, at: number): boolean =>
    value === ours.objectives[at] || Math.abs(value - ours.objectives[at]) <= TOLERANCE * Math.max(1, Math.abs(value));
  return {
    ours: ours.msPerEdit,
    theirs: theirs.msPerEdit,
    differing: edits.length - theirs.objectives.filter(agrees).length,
  };
}

const files = process.argv.slice(2).map((path) => ({ name: nameOf(path), file: readModelFile(path) }));
for (const [kind, title] of [
  ['bound', 'ms after a bound change'],
  ['row', 'ms after an added row'],
] as const) {
  const results = files.flatMap(({ name, file }) => {
    const edits = planEdits(file, kind, EDITS);
    return edits.length === 0 ? [] : { name, edits: edits.length, ...measure(file, edits) };
  });
  const times = (ours: number, theirs: number): string[] => [
    threeDigits(ours),
    threeDigits(theirs),
    (ours / theirs).toFixed(2),
  ];
  const mean = (key: 'ours' | 'theirs'): number =>
    shiftedGeometricMean(
      results.map((result) => result[key]),
      0,
    );
  const rows = results.map(({ name, ours, theirs, edits, differing }) => [
    name,
    ...times(ours, theirs),
    edits,
    differing,
  ]);
  rows.push(['geometric mean', ...times(mean('ours'), mean('theirs'))]);
  console.log(`${markdownTable([title, 'heatline', 'highs', '÷ highs', 'edits', 'optima that differ'], rows)}\n`);
  if (results.some(({ differing }) => differing > 0)) process.exitCode = 1;
}
