import { type DcLine, inServiceAt } from '../case.ts';
import type { Grid } from '../grid.ts';
import type { Builder, Label } from './builder.ts';

/** By period, with −1 where there is none. The power taken at the from end is `forward` less `backward`. */
export interface DcLineColumns {
  readonly forward: number[];
  /** Only a line whose loss grows with its power needs one. */
  readonly backward: number[];
  readonly fixedLoss: number[];
  /** Every binary that says which way it runs. Running both ways at once would burn a surplus. */
  readonly directions: number[];
}

export function addDcLine(builder: Builder, { periods }: Grid, line: DcLine): DcLineColumns {
  const { id, minMw, maxMw, lossMw, lossFraction } = line;
  const each = (kind: string, least: number, most: number, wanted = true): number[] =>
    Array.from({ length: periods }, (_, period) =>
      wanted && inServiceAt(line, period) ? builder.column([kind, id, period], least, most, 0) : -1,
    );
  const fixedLoss = each('dc_line_loss', lossMw ?? 0, lossMw ?? 0, Boolean(lossMw));
  const reverses = Boolean(lossFraction) && minMw < 0;
  const forward = reverses ? each('dc_line', 0, maxMw, maxMw > 0) : each('dc_line', minMw, maxMw);
  const backward = each('dc_line_back', Math.max(0, -maxMw), -minMw, reverses);
  const directions = forward.flatMap((ahead, period) => {
    if (ahead < 0 || backward[period] < 0) return [];
    const label = (kind: string): Label => [kind, id, period];
    const runsForward = builder.binary(label('dc_line_forward'), 0);
    builder.atMost(label('dc_line_max'), 0, [
      [ahead, 1],
      [runsForward, -maxMw],
    ]);
    builder.atMost(label('dc_line_min'), -minMw, [
      [backward[period], 1],
      [runsForward, -minMw],
    ]);
    return runsForward;
  });
  return { forward, backward, fixedLoss, directions };
}
