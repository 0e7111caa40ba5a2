import { InputError } from '../model/input-error.ts';
import { TRAITS } from '../model/network/traits.ts';
import type { Subject } from '../security/executors/executor.ts';

// Below the peaks in docs/performance.md: a case is refused only where it surely does not fit.
const MASTER_BYTES_PER_UNIT_PERIOD = 12_000;
const MASTER_HEAP_BYTES_PER_UNIT_PERIOD = 5000;
const HEAP_BYTES_PER_VECTOR = 200;
const BYTES_PER_NUMBER = 8;

export interface MemoryAtHand {
  readonly totalBytes: number;
  readonly heapBytes: number;
}

function gigabytes(bytes: number): string {
  return `${(bytes / 2 ** 30).toFixed(1)} GB`;
}

/** Throws where the master and the operating points of all states cannot fit. */
export function refuseIfTooLarge({ source, options }: Subject, atHand: MemoryAtHand): void {
  const { buses, branches, units, periods, contingencies = [] } = source;
  const dc = !TRAITS[options.network].reactive;
  const kept = 1 + (dc ? contingencies.filter((outage) => outage.units?.length).length : contingencies.length);
  const numbersPerPoint = dc ? units.length : 2 * (units.length + buses.length);
  // A worker holds each point as a start for its next check, and the solve holds it as part of the certificate.
  const pointBytes = 2 * kept * periods * numbersPerPoint * BYTES_PER_NUMBER;
  const factorBytes = dc ? contingencies.length * (buses.length + branches.length) * BYTES_PER_NUMBER : 0;
  const totalBytes = units.length * periods * MASTER_BYTES_PER_UNIT_PERIOD + pointBytes + factorBytes;
  const heapBytes =
    periods * (units.length * MASTER_HEAP_BYTES_PER_UNIT_PERIOD + kept * (dc ? 1 : 4) * HEAP_BYTES_PER_VECTOR);
  const size = `${source.name}: ${units.length} units, ${buses.length} buses, ${contingencies.length} contingencies and ${periods} periods under ${options.network}`;
  const advice = `use fewer periods or contingencies${dc ? '' : ', or the dc network'}`;
  if (totalBytes > atHand.totalBytes) {
    throw new InputError(
      `${size} need at least ${gigabytes(totalBytes)} of memory, and there is ${gigabytes(atHand.totalBytes)}; ${advice}`,
    );
  }
  if (heapBytes > atHand.heapBytes) {
    throw new InputError(
      `${size} need a heap of at least ${gigabytes(heapBytes)}, and Node allows ${gigabytes(atHand.heapBytes)}; raise --max-old-space-size, or ${advice}`,
    );
  }
}
