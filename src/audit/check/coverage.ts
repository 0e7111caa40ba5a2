import type { Case } from '../../model/case.ts';
import type { OperatingPoint } from '../../model/certificate.ts';
import type { ModelOptions, Network } from '../../model/options.ts';
import type { SetAside } from '../../model/schedule.ts';
import type { Findings } from './findings.ts';
import { pointFault } from './point-shape.ts';
import { type State, statesOf } from './states.ts';

const SET_ASIDE = 2;

const stagesOf = (state: State): State[] => (state.immediate ? [state, state.immediate] : [state]);
const slotOf = ({ index, stage }: State): number => 2 * index + (stage ? 1 : 0);

/** Sees that a certificate has one sound point for each state, stage and period that is not set aside, in any order. */
export class Coverage {
  readonly states: Map<string | null, State>;
  private readonly seen: Uint8Array;
  private readonly soundPoints: Int32Array;

  constructor(
    private readonly findings: Findings,
    private readonly grid: Case,
    private readonly network: Network,
    setAside: readonly SetAside[],
    timing: Pick<ModelOptions, 'responseMinutes'> = {},
  ) {
    this.states = statesOf(grid, timing);
    const count = 2 * (1 + (grid.contingencies?.length ?? 0));
    this.seen = new Uint8Array(count * grid.periods);
    this.soundPoints = new Int32Array(count);
    for (const { contingency, periods } of setAside) {
      const state = this.states.get(contingency);
      for (const slot of state && state.index > 0 ? stagesOf(state).map(slotOf) : []) {
        for (const period of periods) {
          if (period >= grid.periods || this.seen[slot * grid.periods + period]) continue;
          this.seen[slot * grid.periods + period] = SET_ASIDE;
          this.soundPoints[slot]++;
        }
      }
    }
  }

  /** The point's state, or null where the point is at fault or is not asked for. */
  admit(point: OperatingPoint): State | null {
    const { contingency, period } = point;
    const outage = this.states.get(contingency);
    if (!outage) return this.refuse(point, 'is for a contingency that the case does not list');
    const state = point.stage === 'immediate' ? outage.immediate : outage;
    if (!state) return null;
    if (!(Number.isInteger(period) && period >= 0 && period < this.grid.periods))
      return this.refuse(point, `is for period ${period}, and the case's periods are 0 to ${this.grid.periods - 1}`);
    const at = slotOf(state) * this.grid.periods + period;
    if (this.seen[at] === SET_ASIDE) return null;
    if (this.seen[at]) return this.refuse(point, 'is repeated');
    this.seen[at] = 1;
    const fault = pointFault(this.grid, point, this.network, state.outageAt(period).deadBuses);
    if (fault) return this.refuse(point, fault);
    this.soundPoints[slotOf(state)]++;
    return state;
  }

  isWhole(state: State): boolean {
    return this.soundPoints[slotOf(state)] === this.grid.periods;
  }

  reportMissing(): void {
    const { periods } = this.grid;
    for (const state of [...this.states.values()].flatMap(stagesOf)) {
      const { contingency, stage } = state;
      const seen = this.seen.subarray(slotOf(state) * periods, (slotOf(state) + 1) * periods);
      const missing = seen.filter((value) => value === 0).length;
      if (missing === 0) continue;
      const describe = (): string => `the certificate has no point for ${missing} of this state's ${periods} periods`;
      this.findings.add('certificate', { contingency, period: seen.indexOf(0), id: null, stage }, missing, describe);
    }
  }

  private refuse({ contingency, period, stage }: OperatingPoint, fault: string): null {
    this.findings.add(
      'certificate',
      { contingency, period, id: null, stage },
      1,
      () => `the certificate's point ${fault}`,
    );
    return null;
  }
}
