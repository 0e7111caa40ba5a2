// One line's temperature after one outage that strikes at any tick, worked out in the page by the audit's integrator.
import type { Case } from '../../../model/case.ts';
import { stepDividing } from '../../../model/response.ts';
import type { OverheadLine } from '../../../model/thermal/overhead-line.ts';
import { Transient, temperatureTrace, WeatherSteps } from '../../../model/thermal/transient.ts';
import type { HeldLine } from '../report-data.ts';

const MOST_TICKS = 3000;

/** Flows are by period, and temperatures those of the hottest span at the start of each tick and at the end. */
export class OnsetHistory {
  readonly tickMinutes: number;
  readonly ticks: number;
  readonly stageTicks: number;
  readonly baseC: number[];
  private readonly spans: { baseC: Float64Array; transient: Transient }[];

  constructor(
    private readonly caseData: Case,
    readonly line: OverheadLine,
    private readonly held: HeldLine,
    baseMva: readonly number[],
  ) {
    const { periods, periodMinutes } = caseData;
    const minutes = stepDividing(caseData, [held.responseMinutes], Math.max(1, (periods * periodMinutes) / MOST_TICKS));
    const baseA = baseMva.map((mva) => mva * line.ampsPerMva);
    this.tickMinutes = minutes;
    this.ticks = Math.round((periods * periodMinutes) / minutes);
    this.stageTicks = Math.round(held.responseMinutes / minutes);
    this.spans = line.spans.map((span) => ({
      baseC: temperatureTrace(span, baseA, periodMinutes, minutes),
      transient: new Transient(span, new WeatherSteps(span.station, minutes)),
    }));
    this.baseC = Array.from(this.spans[0].baseC, (_, tick) => Math.max(...this.spans.map(({ baseC }) => baseC[tick])));
  }

  /** From the onset for this many ticks, or to the horizon's end. After the stage it carries `lastingMva`. */
  after(onset: number, ticks: number, lastingMva = this.held.mva): number[] {
    const traceC = new Array<number>(1 + Math.min(ticks, this.ticks - onset)).fill(-Infinity);
    traceC[0] = this.baseC[onset];
    for (const { baseC, transient } of this.spans) {
      for (let done = 0, nowC = baseC[onset]; done + 1 < traceC.length; done++) {
        const period = Math.floor(((onset + done) * this.caseData.periods) / this.ticks);
        const currentA = (done < this.stageTicks ? this.held.mva : lastingMva)[period] * this.line.ampsPerMva;
        transient.run(onset + done, nowC, currentA * currentA, Infinity);
        nowC = transient.endC;
        traceC[done + 1] = Math.max(traceC[done + 1], nowC);
      }
    }
    return traceC;
  }

  /** By onset: the highest temperature of its stage. */
  peaksC(): number[] {
    return Array.from({ length: this.ticks }, (_, onset) => Math.max(...this.after(onset, this.stageTicks)));
  }
}
