import type { Case } from '../../model/case.ts';
import type { OperatingPoint } from '../../model/certificate.ts';
import type { Network } from '../../model/options.ts';
import type { SetAside } from '../../model/schedule.ts';
import type { Findings } from './findings.ts';
import { pointFault } from './point-shape.ts';
import { type State, statesOf } from './states.ts';

const SET_ASIDE = 2;

/** Sees that a certificate has one sound point for each state and period that is not set aside, in any order. */
export class Coverage {
  readonly states: Map<string | null, State>;
  private readonly seen: Uint8Array;
  private readonly soundPoints: Int32Array;

  constructor(
    private readonly findings: Findings,
    private readonly grid: Case,
    private readonly network: Network,
    setAside: readonly SetAside[],
  ) {
    this.states = statesOf(grid);
    const count = 1 + (grid.contingencies?.length ?? 0);
    this.seen = new Uint8Array(count * grid.periods);
    this.soundPoints = new Int32Array(count);
    for (const { contingency, periods } of setAside) {
      const index = this.states.get(contingency)?.index ?? 0;
      for (const period of index > 0 ? new Set(periods) : []) {
        if (period >= grid.periods || this.seen[index * grid.periods + period]) continue;
        this.seen[index * grid.periods + period] = SET_ASIDE;
        this.soundPoints[index]++;
      }
    }
  }

  /** The point's state, or null where the point is at fault. */
  admit(point: OperatingPoint): State | null {
    const { contingency, period } = point;
    const state = this.states.get(contingency);
    if (!state) return this.refuse(point, 'is for a contingency that the case does not list');
    if (!(Number.isInteger(period) && period >= 0 && period < this.grid.periods))
      return this.refuse(point, `is for period ${period}, and the case's periods are 0 to ${this.grid.periods - 1}`);
    const at = state.index * this.grid.periods + period;
    if (this.seen[at] === SET_ASIDE) return null;
    if (this.seen[at]) return this.refuse(point, 'is repeated');
    this.seen[at] = 1;
    const fault = pointFault(this.grid, point, this.network, state.outageAt(period).deadBuses);
    if (fault) return this.refuse(point, fault);
    this.soundPoints[state.index]++;
    return state;
  }

  isWhole(state: State): boolean {
    return this.soundPoints[state.index] === this.grid.periods;
  }

  reportMissing(): void {
    const { periods } = this.grid;
    for (const { index, contingency } of this.states.values()) {
      const seen = this.seen.subarray(index * periods, (index + 1) * periods);
      const missing = seen.filter((value) => value === 0).length;
      if (missing === 0) continue;
      const describe = (): string => `the certificate has no point for ${missing} of this state's ${periods} periods`;
      this.findings.add('certificate', { contingency, period: seen.indexOf(0), id: null }, missing, describe);
    }
  }

  private refuse({ contingency, period }: OperatingPoint, fault: string): null {
    this.findings.add('certificate', { contingency, period, id: null }, 1, () => `the certificate's point ${fault}`);
    return null;
  }
}
