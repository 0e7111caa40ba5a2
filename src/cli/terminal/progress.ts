import type { Progress } from '../../benders/api.ts';
import { decimal, money, percent } from '../wording/quantities.ts';

export interface ProgressDisplay {
  /** `label` tells the solves of one command apart. */
  show(progress: Progress, label?: string): void;
  /** For work of many solves. */
  showLine(line: string): void;
  /** Leaves the cursor at the start of an empty line. */
  clear(): void;
}

const ERASE_LINE = '\r\x1b[K';
const REDRAW_SECONDS = 0.1;
/** In a log, a quick run prints nothing, and a long one a line ever more rarely, and one for its first schedule. */
const FIRST_LINE_SECONDS = 2;
const LONGEST_SILENCE_SECONDS = 30;

function describe(progress: Progress, label: string | undefined): string {
  const { pass, phase, seconds, lowerBound, bestCost, violatedStates, checkedStates } = progress;
  const gap = lowerBound !== null && bestCost ? Math.max(0, bestCost - lowerBound) / Math.abs(bestCost) : null;
  const amount = (value: number | null): string => (Math.abs(value ?? 0) < 1e5 ? money(value) : decimal(value, 0));
  return [
    label,
    `${decimal(seconds, 0)} s`,
    `pass ${pass}`,
    `bound ${amount(lowerBound)}`,
    `best ${amount(bestCost)}`,
    gap !== null && `gap ${percent(gap)}`,
    `violated ${violatedStates}/${checkedStates}`,
    phase,
  ]
    .filter(Boolean)
    .join('  ');
}

/** One line redrawn in place on a terminal, and sparse lines anywhere else. */
export function progressDisplay(
  stream: Pick<NodeJS.WriteStream, 'isTTY' | 'columns' | 'write'> = process.stderr,
): ProgressDisplay {
  const inPlace = stream.isTTY === true && process.env.TERM !== 'dumb';
  let lastSeconds = 0;
  let nextSeconds = inPlace ? 0 : FIRST_LINE_SECONDS;
  let drawn = false;
  let hadSchedule = false;
  const startMs = performance.now();
  const draw = (line: string): void => {
    // A line that wraps could not be erased.
    stream.write(inPlace ? ERASE_LINE + line.slice(0, (stream.columns || 80) - 1) : `${line}\n`);
    drawn = inPlace;
  };
  return {
    showLine(line: string): void {
      const seconds = (performance.now() - startMs) / 1000;
      if (seconds < nextSeconds) return;
      draw(line);
      nextSeconds = inPlace ? 0 : seconds + FIRST_LINE_SECONDS;
    },
    show(progress: Progress, label?: string): void {
      // Each solve has its own clock.
      if (progress.seconds < lastSeconds) nextSeconds = inPlace ? 0 : FIRST_LINE_SECONDS;
      lastSeconds = progress.seconds;
      const isFirstSchedule = progress.bestCost !== null && !hadSchedule;
      if (progress.seconds < nextSeconds && !(isFirstSchedule && progress.seconds >= FIRST_LINE_SECONDS)) return;
      hadSchedule = progress.bestCost !== null;
      draw(describe(progress, label));
      const silenceSeconds = Math.min(Math.max(FIRST_LINE_SECONDS, progress.seconds / 2), LONGEST_SILENCE_SECONDS);
      nextSeconds = progress.seconds + (inPlace ? REDRAW_SECONDS : silenceSeconds);
    },
    clear(): void {
      if (drawn) stream.write(ERASE_LINE);
      drawn = false;
    },
  };
}
