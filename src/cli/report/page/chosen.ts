/** What the reader has chosen. It outlives the sections, which are built anew for each rating mode. */
export interface Choices {
  /** Null until a section has set its default. */
  branch: number | null;
  /** The state whose flows the line's charts show. Null is its worst. */
  state: number | null;
  /** Null is the whole horizon. */
  period: number | null;
  /** The period on the map while none is chosen. */
  busiestPeriod: number | null;
  bus: number;
  layer: number | null;
}

export class Chosen {
  readonly now: Choices = { branch: null, state: null, period: null, busiestPeriod: null, bus: 0, layer: null };
  private watchers: { keys: readonly (keyof Choices)[]; show: () => void }[] = [];

  /** Calls `show` now, and whenever one of these is set. */
  watch(keys: readonly (keyof Choices)[], show: () => void): void {
    this.watchers.push({ keys, show });
    show();
  }

  forgetWatchers(): void {
    this.watchers = [];
  }

  set(change: Partial<Choices>): void {
    Object.assign(this.now, change);
    for (const { keys, show } of this.watchers) if (keys.some((key) => key in change)) show();
  }
}
