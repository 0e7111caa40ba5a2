// Bundles the sources into dist/. `tsc` adds the type declarations.
import { existsSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { build } from 'esbuild';

const common = { bundle: true, format: 'esm', target: 'es2023', outdir: 'dist', logLevel: 'warning' };
const present = (entries) => Object.fromEntries(Object.entries(entries).filter(([, path]) => existsSync(path)));

rmSync('dist', { recursive: true, force: true });

// For Node: dependencies stay outside, and the entries share their code.
await build({
  ...common,
  entryPoints: present({
    index: 'src/api/index.ts',
    cli: 'src/cli/main.ts',
    worker: 'src/security/executors/worker.ts',
    'study-worker': 'src/api/study/worker.ts',
  }),
  platform: 'node',
  packages: 'external',
  splitting: true,
});

// For embedding: each is one module with no imports.
await build({
  ...common,
  entryPoints: present({ engine: 'src/engine/index.ts', core: 'src/api/core.ts' }),
  platform: 'neutral',
  mainFields: ['module', 'main'],
  minify: true,
});

// The script and style sheet that each HTML report holds. uPlot is in them, so its licence goes with them.
await build({
  ...common,
  entryPoints: { 'report/page': 'src/cli/report/page/main.ts', 'report/style': 'src/cli/report/page/style.css' },
  format: 'iife',
  minify: true,
  banner: { js: `/*! Includes uPlot.\n${readFileSync('node_modules/uplot/LICENSE', 'utf8').replaceAll('\r', '')}*/` },
});

// The case's JSON Schema, with each key explained by its row in the manual.
const generator = await build({ ...common, entryPoints: ['scripts/case-schema.ts'], write: false });
const { caseJsonSchema } = await import(`data:text/javascript,${encodeURIComponent(generator.outputFiles[0].text)}`);
const caseSchema = caseJsonSchema(readFileSync('docs/case-format.md', 'utf8'));
writeFileSync('dist/case.schema.json', `${JSON.stringify(caseSchema, null, 2)}\n`);
