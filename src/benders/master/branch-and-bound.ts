import { searchMip } from '../../engine/mip/search.ts';
import type { MipEvent, MipOptions, MipReply, MipResult } from '../../engine/mip/types.ts';
import type { Problem } from '../../engine/problem.ts';
import type { Tracker } from '../tracker.ts';

/** Runs the engine's tree under the solve's clock. It ends early, at that event, where `answer` gives null. */
export async function branchAndBound(
  tracker: Tracker,
  problem: Problem,
  options: MipOptions,
  answer: (event: MipEvent) => Promise<MipReply | null> | MipReply | null,
): Promise<MipResult> {
  const tree = searchMip(problem, options);
  for (let reply: MipReply | null = {}; ; ) {
    await tracker.clock.pause();
    const sent: MipReply = reply;
    const step = await tracker.timed('masterSeconds', () => tree.next(sent));
    if (step.done) return step.value;
    reply = await answer(step.value);
    if (!reply) return { ...step.value, status: 'unknown', values: null };
  }
}
