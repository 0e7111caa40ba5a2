import type { Case } from '../../model/case.ts';
import type { ModelOptions } from '../../model/options.ts';
import { responseMinutesOf } from '../../model/response.ts';
import type { Exposure } from '../../model/schedule.ts';
import { overheats } from '../../model/schedule-figures.ts';
import { celsius, clock, decimal } from './quantities.ts';

type Options = Partial<Pick<ModelOptions, 'rating' | 'responseMinutes'>>;

export function minutesPhrase(minutes: number): string {
  return `${Number(minutes.toFixed(2))} ${minutes === 1 ? 'minute' : 'minutes'}`;
}

/** The worst line while operators respond, and the flags that mend it. Empty where there is none. */
export function exposureSentence({ contingencies }: Case, exposure: Exposure | undefined, options: Options): string {
  if (!exposure) return '';
  const { responseMinutes, id, contingency, onsetMinute, temperatureC, limitC } = exposure;
  const outage = contingencies?.find((each) => each.id === contingency);
  const isTimed = outage !== undefined && responseMinutesOf(outage, options) > 0;
  const isHot = overheats(exposure);
  const against = isHot
    ? `${decimal(temperatureC - limitC, 1)} K over its limit`
    : `against a limit of ${celsius(limitC)}`;
  const event = `outage ${contingency} at ${clock(onsetMinute)}, ${isTimed ? 'takes' : 'would take'} line ${id} to ${celsius(temperatureC)}, ${against}.`;
  const time = minutesPhrase(responseMinutes);
  const flags = [
    (!isTimed || options.rating === undefined) && `--response ${responseMinutes}`,
    (options.rating ?? 'heat-balance') !== 'heat-balance' && '--rating heat-balance',
  ].filter(Boolean);
  const remedy =
    flags.length > 0 && (isHot || !isTimed)
      ? ` Solve with ${flags.join(' ')} to ${isHot ? 'prevent' : 'secure'} that.`
      : '';
  const premise = isTimed
    ? `With ${time} to respond, the worst case,`
    : `Redispatch is taken as instant. With ${time} to respond, the worst case,`;
  return `${premise} ${event}${remedy}`;
}
