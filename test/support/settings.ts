import { SETTINGS } from '../../src/benders/settings.ts';

/** Runs a task with every master counted as large, so that small cases take the first-order method. */
export async function asIfLarge(task) {
  const { largeEntries } = SETTINGS.plan;
  SETTINGS.plan.largeEntries = 0;
  try {
    return await task();
  } finally {
    SETTINGS.plan.largeEntries = largeEntries;
  }
}
