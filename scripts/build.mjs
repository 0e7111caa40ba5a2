// Bundles the sources into dist/. `tsc` adds the type declarations.
import { existsSync, rmSync } from 'node:fs';
import { build } from 'esbuild';

const common = { bundle: true, format: 'esm', target: 'es2023', outdir: 'dist', logLevel: 'warning' };
const present = (entries) => Object.fromEntries(Object.entries(entries).filter(([, path]) => existsSync(path)));

rmSync('dist', { recursive: true, force: true });

// For Node: dependencies stay outside, and the entries share their code.
await build({
  ...common,
  entryPoints: present({ index: 'src/index.ts', cli: 'src/cli/main.ts', worker: 'src/benders/executors/worker.ts' }),
  platform: 'node',
  packages: 'external',
  splitting: true,
});

// For embedding: each is one module with no imports.
await build({
  ...common,
  entryPoints: present({ engine: 'src/engine/index.ts', core: 'src/core.ts' }),
  platform: 'neutral',
  mainFields: ['module', 'main'],
  minify: true,
});
