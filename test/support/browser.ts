import { type Browser, chromium } from 'playwright-core';
import { findProgram } from './find-program.ts';

const executablePath = findProgram('chromium', 'chromium-browser');

/** For `describe.skipIf(!hasChromium)`. */
export const hasChromium = executablePath !== undefined;

/** A headless Chromium from the PATH. The caller closes it. */
export function launchChromium(): Promise<Browser> {
  return chromium.launch({ executablePath, args: ['--disable-gpu'] });
}
