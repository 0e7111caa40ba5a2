import fc from 'fast-check';
import { errorBounds } from '../../../src/model/error-bounds.ts';
import { between } from '../thermal/support.ts';
import { itHolds, tightened } from './support.ts';

const SAMPLES = 40;
const timeConstants = between(3, 25);

/** The model relaxes towards a steady temperature: in the base case, just after the onset, and at the stage's end. */
const stages = fc.record({
  tickMinutes: fc.constantFrom(1, 2, 5),
  minutes: fc.tuple(timeConstants, timeConstants, timeConstants),
  startC: between(30, 80),
  steadyC: fc.tuple(between(30, 90), between(30, 250)),
  /** What the steps between leave of a difference in temperature. */
  surviving: between(0.2, 1),
});

const relaxed = (fromC, steadyC, minutes, timeConstant) =>
  steadyC + (fromC - steadyC) * Math.exp(-minutes / timeConstant);

function measure({ tickMinutes, minutes: [before, after, last], startC, steadyC: [baseC, outageC], surviving }) {
  const onsetC = (onset) => relaxed(startC, baseC, onset, before);
  const lateC = (onset) => surviving * relaxed(onsetC(onset), outageC, tickMinutes - onset, after);
  // The worst case: the last step's weather makes the two onsets that are tried equally hot.
  const decay = Math.exp(-tickMinutes / last);
  const endC = (lateC(0) - decay * lateC(tickMinutes)) / (1 - decay);
  const onsets = Array.from({ length: SAMPLES + 1 }, (_, sample) => (tickMinutes * sample) / SAMPLES);
  const error = Math.max(...onsets.map((onset) => relaxed(lateC(onset), endC, onset, last))) - lateC(0);
  const rates = onsets.map(onsetC).map((nowC) => [(baseC - nowC) / before, (outageC - nowC) / after]);
  const kelvinPerMinute = Math.max(...rates.map(([was, is]) => Math.abs(was) + Math.abs(is - was)));
  return [{ error, bound: errorBounds.onsetExcessK(tickMinutes, [before, after, last], kelvinPerMinute) }];
}

itHolds(
  'an onset between two that are tried adds little',
  { inputs: stages, runs: 300, slack: 1e-9 },
  measure,
  tightened(measure, 0.5),
);
