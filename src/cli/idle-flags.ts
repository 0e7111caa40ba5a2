import { flagName } from '../cases/load-options.ts';
import type { Case } from '../model/case.ts';
import type { Rating } from '../model/options.ts';
import { printWarning } from './terminal/text.ts';

/** The rating modes that each flag bears on. */
const MODES = {
  ampacityMargin: ['ampacity'],
  thermalStep: ['heat-balance'],
  radiation: ['heat-balance'],
  dynamicLines: ['ambient', 'ampacity', 'heat-balance'],
} satisfies Record<string, Rating[]>;

type Flags = Partial<Record<keyof typeof MODES | 'rating' | 'islands' | 'response' | 'contingencies', unknown>>;

/** Says which of the flags given change nothing, for this case in these rating modes. */
export function warnOfIdleFlags(flags: Flags, caseData: Case, ratings: readonly Rating[]): void {
  const warn = (key: string, reason: string): void => printWarning(`${flagName(key)} has no effect ${reason}`);
  const noConductor = caseData.branches.every(({ conductor }) => conductor === undefined)
    ? 'where no branch has a conductor. Give --weather FILE'
    : undefined;
  if (noConductor && flags.rating && flags.rating !== 'static') warn('rating', noConductor);
  for (const [key, modes] of Object.entries<Rating[]>(MODES)) {
    if (!flags[key as keyof Flags]) continue;
    if (!ratings.some((rating) => modes.includes(rating)))
      warn(key, `under ${ratings.join(' or ')} ratings. It is for ${modes.join(', ')}`);
    else if (noConductor) warn(key, noConductor);
  }
  const { contingencies = 'case' } = flags;
  if (contingencies === 'none' || (contingencies === 'case' && !caseData.contingencies?.length))
    for (const key of ['islands', 'response'] as const)
      if (flags[key]) warn(key, 'with no outages. Give --contingencies');
}
