import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    globalSetup: ['test/support/build.mjs'],
    // Files share their processes, so that the solver is loaded and compiled once in each.
    isolate: false,
    maxWorkers: '100%',
    // A guard against hangs only: speed is measured in bench/.
    testTimeout: 240_000,
    hookTimeout: 240_000,
    // Vite's module runner turns each imported name into a getter, which slows numeric code severalfold.
    experimental: { viteModuleRunner: false, nodeLoader: false },
    execArgv: ['--import', 'tsx'],
  },
});
