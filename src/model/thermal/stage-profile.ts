// The heat balance in an outage's immediate stage: the base case's recursion up to the onset, and the emergency
// limit's from there. See docs/model.md.
import type { ThermalProfile } from './profile.ts';
import type { SpanProfile } from './span-profile.ts';

/** Onsets are tried each minute, unless that would cut a stage into more ticks than this. */
const MOST_STAGE_TICKS = 30;
/** A period's share of a tangent is dropped below this, which only relaxes it. */
const NEGLIGIBLE_WEIGHT = 1e-6;

/** Over each tick of step s: x' = decay[s]·x + gainK[s] − lossKPerMva2[s]·flow². */
interface Ticks {
  readonly decay: Float64Array;
  readonly gainK: Float64Array;
  readonly lossKPerMva2: Float64Array;
}

/** By span: the headroom under the emergency limit that the base case leaves at the start of each tick. */
export type Preload = readonly Float64Array[];

/** A window is a span, an onset and a later instant of that stage. Its limit is Σ heat·flow² ≤ idleK, over both lists. */
export interface WindowHeat {
  readonly idleK: number;
  /** In K per MVA², by period: of the base case's flow before the onset, and of the immediate flow after it. */
  readonly base: Map<number, number>;
  readonly stage: Map<number, number>;
}

/** Σ weight·flow ≤ limitMva over both lists, which are by period. The weights of `stage` sum to 1. */
export interface StageTangent extends Pick<WindowHeat, 'base' | 'stage'> {
  readonly limitMva: number;
}

/** By period: a flow that is safe wherever the periods near it keep to theirs, and the window that sets it. */
export interface StageCaps {
  readonly mva: Float64Array;
  readonly windows: Float64Array;
}

export const signedRoot = (square: number): number => Math.sign(square) * Math.sqrt(Math.abs(square));

/** Within a step the recursion is one exponential, so its ticks add up to exactly the step. */
function ticksOf({ steps, squaredAmpsPerMva }: SpanProfile, perStep: number): Ticks {
  const decay = steps.decay.map((whole) => whole ** (1 / perStep));
  const share = (step: number): number => (1 - decay[step]) / (1 - steps.decay[step]);
  return {
    decay,
    gainK: steps.gainK.map((kelvin, step) => kelvin * share(step)),
    lossKPerMva2: steps.lossKPerA2.map((kelvin, step) => kelvin * share(step) * squaredAmpsPerMva),
  };
}

/** What one line may carry while operators respond. Flows are in MVA, by period. */
export class StageProfile {
  /** By period: the flow that no base case makes safe. */
  readonly outerMva: Float64Array;
  /** How many periods before its own a stage can have begun. */
  readonly reach: number;
  private readonly ticksPerStep: number;
  private readonly ticksPerPeriod: number;
  private readonly stageTicks: number;
  private readonly ticks: number;
  private known: { base: Ticks; stage: Ticks }[] | undefined;

  constructor(
    private readonly normal: ThermalProfile,
    private readonly emergency: ThermalProfile,
    stepMinutes: number,
    responseMinutes: number,
  ) {
    const stageSteps = Math.round(responseMinutes / stepMinutes);
    this.ticksPerStep = Math.ceil(Math.min(stepMinutes, MOST_STAGE_TICKS / stageSteps));
    this.ticksPerPeriod = this.ticksPerStep * normal.stepsPerPeriod;
    this.stageTicks = this.ticksPerStep * stageSteps;
    this.ticks = this.ticksPerPeriod * normal.periods;
    this.reach = Math.ceil((this.stageTicks - 1) / this.ticksPerPeriod);
    this.outerMva = new Float64Array(normal.periods).fill(Number.POSITIVE_INFINITY);
    normal.spans.forEach((span, place) => {
      for (let period = 0, idleK = span.initialHeadroomK; period < normal.periods; period++) {
        const capMva = emergency.spans[place].capMva(period, idleK + this.extraK, stageSteps);
        this.outerMva[period] = Math.min(this.outerMva[period], capMva);
        idleK = span.headroomAfterK(period, idleK, 0);
      }
    });
  }

  private get extraK(): number {
    return this.emergency.spans[0].limitC - this.normal.spans[0].limitC;
  }

  /** Most lines never need their ticks. */
  private get spans(): { base: Ticks; stage: Ticks }[] {
    this.known ??= this.normal.spans.map((span, place) => ({
      base: ticksOf(span, this.ticksPerStep),
      stage: ticksOf(this.emergency.spans[place], this.ticksPerStep),
    }));
    return this.known;
  }

  preload(baseMva: ArrayLike<number>): Preload {
    const { ticks, ticksPerStep, ticksPerPeriod, extraK } = this;
    return this.spans.map(({ base: { decay, gainK, lossKPerMva2 } }) => {
      const headroomsK = new Float64Array(ticks);
      let headroomK = this.normal.spans[0].initialHeadroomK;
      for (let tick = 0; tick < ticks; tick++) {
        const step = (tick / ticksPerStep) | 0;
        const mva = baseMva[(tick / ticksPerPeriod) | 0];
        headroomsK[tick] = headroomK + extraK;
        headroomK = decay[step] * headroomK + gainK[step] - lossKPerMva2[step] * mva * mva;
      }
      return headroomsK;
    });
  }

  private windowOf(span: number, onset: number, last: number): number {
    return (span * this.ticks + onset) * this.stageTicks + last - onset;
  }

  /** As in the base case, a line that starts over its limit has the first step to come under it. */
  private counts(tick: number): boolean {
    return tick + 1 >= this.ticksPerStep;
  }

  /** Each window allows one flow throughout, and a period gets the least of those that touch it. */
  capsAfter(preload: Preload): StageCaps {
    const { ticks, ticksPerStep, ticksPerPeriod, stageTicks } = this;
    const squares = new Float64Array(this.normal.periods).fill(Number.POSITIVE_INFINITY);
    const windows = new Float64Array(squares.length);
    this.spans.forEach(({ stage: { decay, gainK, lossKPerMva2 } }, span) => {
      for (let onset = 0; onset < ticks; onset++) {
        const first = (onset / ticksPerPeriod) | 0;
        let idleK = preload[span][onset];
        let lossK = 0;
        for (let tick = onset; tick < onset + stageTicks && tick < ticks; tick++) {
          const step = (tick / ticksPerStep) | 0;
          idleK = decay[step] * idleK + gainK[step];
          lossK = decay[step] * lossK + lossKPerMva2[step];
          for (let period = first; period * ticksPerPeriod <= tick; period++) {
            if (idleK >= squares[period] * lossK || !this.counts(tick)) continue;
            squares[period] = idleK / lossK;
            windows[period] = this.windowOf(span, onset, tick);
          }
        }
      }
    });
    return { mva: squares.map(signedRoot), windows };
  }

  /** Of the windows that end in this period, the one that these flows overheat most, or null. */
  hottestWindow(period: number, preload: Preload, flowsMva: ArrayLike<number>): number | null {
    const { ticksPerStep, ticksPerPeriod, stageTicks } = this;
    const [start, end] = [period * ticksPerPeriod, (period + 1) * ticksPerPeriod];
    let window: number | null = null;
    let leastK = 0;
    for (const [span, { stage }] of this.spans.entries()) {
      const { decay, gainK, lossKPerMva2 } = stage;
      for (let onset = Math.max(0, start + 1 - stageTicks); onset < end; onset++) {
        let headroomK = preload[span][onset];
        for (let tick = onset; tick < onset + stageTicks && tick < end; tick++) {
          const step = (tick / ticksPerStep) | 0;
          const mva = flowsMva[(tick / ticksPerPeriod) | 0];
          headroomK = decay[step] * headroomK + gainK[step] - lossKPerMva2[step] * mva * mva;
          if (headroomK >= leastK || tick < start || !this.counts(tick)) continue;
          leastK = headroomK;
          window = this.windowOf(span, onset, tick);
        }
      }
    }
    return window;
  }

  heatOf(window: number): WindowHeat {
    const { ticks, ticksPerStep, ticksPerPeriod, stageTicks } = this;
    const place = Math.floor(window / stageTicks);
    const onset = place % ticks;
    const span = this.spans[Math.floor(place / ticks)];
    const heat = { base: new Map<number, number>(), stage: new Map<number, number>() };
    let idleK = 0;
    let surviving = 1;
    const goBack = (part: 'base' | 'stage', from: number, to: number): void => {
      const { decay, gainK, lossKPerMva2 } = span[part];
      for (let tick = from; tick >= to && surviving > Number.EPSILON; ) {
        const period = Math.floor(tick / ticksPerPeriod);
        let kelvin = 0;
        for (const first = Math.max(to, period * ticksPerPeriod); tick >= first; tick--) {
          const step = (tick / ticksPerStep) | 0;
          idleK += surviving * gainK[step];
          kelvin += surviving * lossKPerMva2[step];
          surviving *= decay[step];
        }
        heat[part].set(period, kelvin);
      }
    };
    goBack('stage', onset + (window % stageTicks), onset);
    idleK += surviving * this.extraK;
    goBack('base', onset - 1, 0);
    return { ...heat, idleK: idleK + surviving * this.normal.spans[0].initialHeadroomK };
  }

  /** The ellipsoid's tangent in the direction of these flows, as in `SpanProfile`. Null where the stage carries nothing. */
  tangentAt(window: number, baseMva: ArrayLike<number>, flowsMva: ArrayLike<number>): StageTangent | null {
    const { idleK, base, stage } = this.heatOf(window);
    const total = [...stage].reduce((sum, [period, heat]) => sum + heat * flowsMva[period], 0);
    if (!(total > 0)) return null;
    let heatK = 0;
    const weightsOf = (heats: Map<number, number>, mva: ArrayLike<number>): Map<number, number> => {
      const kept = [...heats].filter(([period, heat]) => heat * mva[period] > NEGLIGIBLE_WEIGHT * total).reverse();
      for (const [period, heat] of kept) heatK += heat * mva[period] ** 2;
      return new Map(kept.map(([period, heat]) => [period, (heat * mva[period]) / total]));
    };
    const weights = { base: weightsOf(base, baseMva), stage: weightsOf(stage, flowsMva) };
    return { ...weights, limitMva: signedRoot(idleK * heatK) / total };
  }

  /** The largest Σ weight·flow that a window allows. A lone weight in the stage stands for one flow throughout it. */
  largestWeightedFlow(window: number, weights: Pick<WindowHeat, 'base' | 'stage'>): number {
    const { idleK, base, stage } = this.heatOf(window);
    const whole = weights.stage.size === 1 ? [...stage.values()].reduce((sum, heat) => sum + heat) : undefined;
    let sum = 0;
    for (const [period, weight] of weights.base) sum += weight ** 2 / (base.get(period) ?? Infinity);
    for (const [period, weight] of weights.stage) sum += weight ** 2 / (whole ?? stage.get(period) ?? Infinity);
    return Math.sqrt(Math.max(0, idleK) * sum);
  }
}
