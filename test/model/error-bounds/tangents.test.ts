import fc from 'fast-check';
import { describe } from 'vitest';
import { Flows } from '../../../src/audit/check/flows.ts';
import type { Branch } from '../../../src/model/case.ts';
import { costCurveOf, lineAt } from '../../../src/model/commitment/cost-curve.ts';
import { errorBounds } from '../../../src/model/error-bounds.ts';
import { headroomSteps } from '../../../src/model/thermal/headroom.ts';
import { resistanceOhmPerM } from '../../../src/model/thermal/ieee738.ts';
import { SpanProfile } from '../../../src/model/thermal/span-profile.ts';
import { endFlows, threeBus } from '../../audit/fixture.ts';
import { between, conductors, lineOf, stationOf, weathers } from '../thermal/support.ts';
import { itHolds, type Measured, tightened } from './support.ts';

const RADIANS = Math.PI / 180;

/** A tangent must not cut into the curve either, so the error is at least 0. */
const fromZeroTo = (bound: number, error: number): Measured[] => [
  { error, bound },
  { error: -error, bound: 0 },
];

function itIsTight<Input>(
  name: string,
  inputs: fc.Arbitrary<Input>,
  factor: number,
  measure: (input: Input) => Measured[],
) {
  itHolds(name, { inputs, runs: 1000, slack: 1e-7 }, measure, tightened(measure, factor));
}

describe('tangents', () => {
  itIsTight('of the cosine', fc.tuple(between(-60, 60), between(-60, 60)), 0.99, ([touchDeg, atDeg]) => {
    const [touch, at] = [touchDeg * RADIANS, atDeg * RADIANS];
    return fromZeroTo(
      errorBounds.cosineTangent(atDeg - touchDeg),
      Math.cos(touch) - Math.sin(touch) * (at - touch) - Math.cos(at),
    );
  });

  itIsTight('of the current circle', fc.tuple(between(-180, 180), between(-3, 3)), 0.99, ([touchDeg, along]) => {
    const [cos, sin] = [Math.cos(touchDeg * RADIANS), Math.sin(touchDeg * RADIANS)];
    // The flows furthest out lie on the tangent itself.
    const [mw, mvar] = [cos - along * sin, sin + along * cos];
    return fromZeroTo(errorBounds.circleTangent(Math.atan2(mvar, mw) / RADIANS - touchDeg), Math.hypot(mw, mvar) - 1);
  });

  const costs = fc.record({ quadratic: between(1e-4, 0.2), linear: between(0, 100), fixed: between(0, 1000) });
  itIsTight('of a quadratic cost', fc.tuple(costs, between(0, 400), between(0, 400)), 0.99, ([cost, touchMw, atMw]) => {
    const tangent = costCurveOf({ ...threeBus().units[0], cost }, 1).tangentAt(touchMw);
    const perHour = cost.quadratic * atMw ** 2 + cost.linear * atMw + cost.fixed;
    return fromZeroTo(errorBounds.costTangentPerHour(cost.quadratic, atMw - touchMw), perHour - lineAt(tangent, atMw));
  });

  const shares = fc.array(between(0.2, 1), { minLength: 3, maxLength: 3 });
  const heats = fc.tuple(conductors, fc.array(weathers, { minLength: 2, maxLength: 2 }), shares, shares);
  itIsTight('of the ohmic heat, over periods that it couples', heats, 0.8, ([conductor, readings, touch, other]) => {
    const limitC = conductor.maxTemperatureC;
    const line = lineOf(conductor, stationOf(readings, 15), limitC - 10);
    const profile = new SpanProfile(line, limitC, 3, 1, 5);
    const { firstPeriod, weights, limitMva } = profile.tangentAt(2, touch);
    if (limitMva <= 0 || firstPeriod > 0) return [];
    const onTangent = (direction: number[]) => {
      const scale = limitMva / direction.reduce((sum, share, period) => sum + share * weights[period], 0);
      return direction.map((share) => scale * share);
    };
    const [touchA, atA] = [onTangent(touch), onTangent(other)];
    const { decay, lossKPerA2 } = headroomSteps(line, limitC, 5, 3);
    // Each step's missing heat passes through the recursion as the ohmic heat itself does.
    const boundK = atA.reduce((carriedK, currentA, step) => {
      const missingWPerM = errorBounds.ohmicTangentWPerM(conductor, currentA - touchA[step]);
      return decay[step] * carriedK + (lossKPerA2[step] * missingWPerM) / resistanceOhmPerM(conductor, limitC);
    }, 0);
    return fromZeroTo(boundK, -profile.headroomsK(atA)[2]);
  });
});

describe('linearised flows', () => {
  const orNone = (none: number, some: fc.Arbitrary<number>) => fc.oneof(fc.constant(none), some);
  const points = fc.record({
    xPu: fc.oneof(between(0.002, 0.5), between(-0.1, -0.01)),
    resistanceShare: orNone(0, between(0, 2)),
    bPu: orNone(0, between(0, 1)),
    tap: orNone(1, between(0.85, 1.15)),
    phaseShiftDeg: orNone(0, between(-20, 20)),
    thetaDeg: orNone(0, between(-60, 60)),
    volts: fc.tuple(orNone(1, between(0.85, 1.15)), orNone(1, between(0.85, 1.15))),
  });
  type Point = typeof points extends fc.Arbitrary<infer Value> ? Value : never;

  function measure(network: 'dc' | 'lpac', { resistanceShare, thetaDeg, volts, ...data }: Point): Measured[] {
    const branch: Branch = { id: 'ab', from: 'a', to: 'b', rPu: resistanceShare * Math.abs(data.xPu), ...data };
    const angleDeg = [thetaDeg + data.phaseShiftDeg, 0];
    const flows = new Flows({ ...threeBus(), branches: [branch] }, network);
    flows.compute(
      { contingency: null, period: 0, unitMw: [], unitMvar: [], voltagePu: volts, angleDeg },
      new Uint8Array(1),
    );
    const range = { angleDeg: thetaDeg, voltageDeviationPu: Math.max(...volts.map((volt) => Math.abs(volt - 1))) };
    return endFlows(
      'ac',
      branch,
      volts,
      angleDeg.map((angle) => angle * RADIANS),
    ).map(([p, q], end) => {
      const [mw, mvar] = [flows.outMw[end] - 100 * p, flows.outMvar[end] - 100 * q];
      return network === 'dc'
        ? { error: Math.abs(mw), bound: errorBounds.dcFlowMw(branch, range) }
        : { error: Math.hypot(mw, mvar), bound: errorBounds.lpacFlowMva(branch, range) };
    });
  }

  itIsTight('under lpac', points, 0.95, (point) => measure('lpac', point));
  itIsTight('under dc', points, 0.95, (point) => measure('dc', point));
});
