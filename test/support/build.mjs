import { execFileSync } from 'node:child_process';

/** Tests of the command line, the worker pool and the bundles run against dist/. */
export function setup() {
  execFileSync(process.execPath, ['scripts/build.mjs'], { stdio: 'inherit' });
}
