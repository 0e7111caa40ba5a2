import { mkdirSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Progress } from '../../src/api/index.ts';
import { type GeneratorOptions, generateCase } from '../generator/generate-case.ts';
import { markdownTable, threeDigits } from '../support/table.ts';
import { type BaselineRun, OUT, type OurRun, runBaseline, runOurs, sharedPath } from './runs.ts';

export const IEEE118 = sharedPath('cases/ieee118.json');

export function generated(options: GeneratorOptions): string {
  const path = resolve(OUT, `generated-${Object.values(options).join('-')}.json`);
  mkdirSync(OUT, { recursive: true });
  writeFileSync(path, JSON.stringify(generateCase(options)));
  return path;
}

function isWithinTwoPerCent({ bestCost, lowerBound }: Progress): boolean {
  return bestCost !== null && lowerBound !== null && bestCost - lowerBound <= 0.02 * Math.abs(bestCost);
}

/** One run of the benchmark. Comparisons share their runs unless they ask for one again. It prints each as it ends. */
export class Session {
  private readonly ourRuns = new Map<string, OurRun>();
  private readonly baselineRuns = new Map<string, BaselineRun>();
  private readonly runRows: string[][] = [];
  private readonly comparisonRows: string[][] = [];

  /** `against` is another built checkout. Each solve then runs in both at once, so that noise falls on both alike. */
  constructor(
    private readonly limitSeconds: number,
    private readonly against?: string,
  ) {}

  async ours(name: string, args: readonly string[]): Promise<OurRun> {
    return this.ourRuns.get(args.join(' ')) ?? this.oursAgain(name, args);
  }

  async oursAgain(name: string, args: readonly string[], limitSeconds = this.limitSeconds): Promise<OurRun> {
    const [run, other] = await Promise.all([
      runOurs(args, limitSeconds),
      this.against === undefined ? null : runOurs(args, limitSeconds, this.against),
    ]);
    if (other) {
      const ratios = [run.seconds / other.seconds, (run.cpuSeconds ?? Number.NaN) / (other.cpuSeconds ?? Number.NaN)];
      const ends = [other.schedule.status, other.schedule.cost?.toFixed(0), `${other.schedule.passes} passes`];
      this.note(this.comparisonRows, [
        `${name} / the other checkout (${ends.join(', ')}), and in CPU time`,
        ratios.map(threeDigits).join(', '),
      ]);
    }
    const { status, statement, cost, lowerBound, gap, passes } = run.schedule;
    const firstSeconds = run.trace.find(({ bestCost }) => bestCost !== null)?.seconds;
    const figures = [
      statement.includes('time limit') ? `${status}, stopped` : status,
      cost?.toFixed(0),
      lowerBound?.toFixed(0),
      gap === null ? '' : `${(100 * gap).toFixed(2)}%`,
      passes,
      firstSeconds?.toFixed(1),
      run.trace.find(isWithinTwoPerCent)?.seconds.toFixed(1),
      run.trace.at(-1)?.subproblemSeconds.toFixed(1),
    ];
    this.note(this.runRows, [name, threeDigits(run.seconds), run.megabytes?.toFixed(0), ...figures]);
    this.ourRuns.set(args.join(' '), run);
    return run;
  }

  /** A baseline that hits its limit counts at the limit, which understates our lead. */
  async baseline(name: string, args: readonly string[], limitSeconds = this.limitSeconds): Promise<BaselineRun> {
    const known = this.baselineRuns.get(args.join(' '));
    if (known) return known;
    if (this.against !== undefined) return { seconds: Number.NaN, megabytes: null, timedOut: false, output: '' };
    const run = await runBaseline(args, Math.ceil(limitSeconds));
    this.note(this.runRows, [
      `baseline: ${name}`,
      threeDigits(run.seconds),
      run.megabytes?.toFixed(0),
      run.timedOut ? 'stopped' : 'finished',
    ]);
    this.baselineRuns.set(args.join(' '), run);
    return run;
  }

  compare(name: string, seconds: number, against: { seconds: number; timedOut?: boolean }): void {
    if (this.against !== undefined) return;
    this.note(this.comparisonRows, [
      name,
      `${against.timedOut ? 'under ' : ''}${threeDigits(seconds / against.seconds)}`,
    ]);
  }

  private note(rows: string[][], cells: (string | number | undefined)[]): void {
    rows.push(cells.map((cell) => String(cell ?? '')));
    console.error(rows[rows.length - 1].join('  '));
  }

  tables(): string {
    const runs = markdownTable(
      [
        'run',
        'seconds',
        'peak MB',
        'status',
        'cost',
        'bound',
        'gap',
        'passes',
        'first secure, s',
        'within 2%, s',
        'subproblems, s',
      ],
      this.runRows,
    );
    return `${runs}\n\n${markdownTable(['comparison', 'time ratio'], this.comparisonRows)}`;
  }
}
