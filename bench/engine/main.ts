import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { Command, InvalidArgumentError } from 'commander';
import { runChild } from '../support/child.ts';
import { compare } from './compare.ts';
import { type Instance, nameOf, referenceInstances } from './files.ts';
import { benchScaling } from './scaling.ts';
import { isInstalled, NATIVE_SOLVERS } from './solvers/native.ts';

interface Flags {
  readonly solvers?: string[];
  readonly only?: string[];
  readonly gap: number;
  readonly timeLimit?: number;
  readonly peerTimeLimit?: number;
}

const LP_SET = {
  tolerance: 1e-6,
  shiftSeconds: 0.01,
  timeLimit: 60,
  peerTimeLimit: 1,
  native: ['clp', 'highs-native'],
};
const MIP_SET = { tolerance: 1e-4, shiftSeconds: 1, timeLimit: 120, peerTimeLimit: 2, native: ['cbc', 'highs-native'] };
const SETS = new Map([
  ['netlib', { ...LP_SET, folder: 'netlib' }],
  ['infeasible', { ...LP_SET, folder: 'netlib-infeasible' }],
  ['miplib', { ...MIP_SET, folder: 'miplib3' }],
]);

const PACKAGES = ['heatline', 'highs', 'glpk', 'yalps'];
const SHORT_LIMIT_PEERS = ['glpk', 'yalps'];

/** Netlib models of many shapes and sizes whose first solve is quick. */
const RESOLVE_MODELS =
  '25fv47 adlittle agg2 bnl2 boeing1 czprob degen2 fit1p ganges sc205 scfxm2 scsd8 sctap3 ship12l sierra stocfor2 woodw';
const RESOLVE_SECONDS = 300;

function parseAmount(text: string): number {
  if (!(Number(text) >= 0 && Number(text) < 1e6)) throw new InvalidArgumentError('Expected a number of at least 0.');
  return Number(text);
}

const parseList = (text: string): string[] => text.split(',');

function chosen(instances: Instance[], names: string[] | undefined): Instance[] {
  const missing = names?.find((name) => !instances.some((instance) => instance.name === name));
  if (missing) program.error(`There is no instance ${missing} in this set.`);
  return instances.filter(({ name }) => names?.includes(name) ?? true);
}

async function benchResolve(flags: Flags): Promise<boolean> {
  const files = chosen(referenceInstances('netlib'), flags.only ?? RESOLVE_MODELS.split(' ')).map(({ file }) => file);
  const script = fileURLToPath(new URL('resolve.ts', import.meta.url));
  const run = await runChild(process.execPath, ['--import', 'tsx', script, ...files], {
    timeLimitSeconds: RESOLVE_SECONDS,
  });
  process.stdout.write(run.stdout);
  process.stderr.write(run.timedOut ? `Stopped after ${RESOLVE_SECONDS} s.\n` : run.stderr);
  return run.exitCode === 0;
}

function benchSolve(target: string, flags: Flags): Promise<boolean> {
  const set = SETS.get(target);
  if (!set && !existsSync(target)) program.error(`${target} is neither a set nor a file.`);
  const defaults = set ?? { ...MIP_SET, native: NATIVE_SOLVERS };
  const wanted = flags.solvers ?? [...PACKAGES, ...defaults.native];
  const unknown = wanted.find((name) => !PACKAGES.includes(name) && !NATIVE_SOLVERS.includes(name));
  if (unknown) program.error(`${unknown} is not a solver.`);
  const solvers = wanted.filter((name) => PACKAGES.includes(name) || isInstalled(name));
  const timeLimit = flags.timeLimit ?? defaults.timeLimit;
  const peerTimeLimit = flags.peerTimeLimit ?? Math.min(timeLimit, defaults.peerTimeLimit);
  return compare({
    instances: set ? chosen(referenceInstances(set.folder), flags.only) : [{ name: nameOf(target), file: target }],
    timeLimits: new Map(solvers.map((name) => [name, SHORT_LIMIT_PEERS.includes(name) ? peerTimeLimit : timeLimit])),
    gap: flags.gap,
    tolerance: defaults.native.includes('cbc') ? Math.max(defaults.tolerance, flags.gap) : defaults.tolerance,
    shiftSeconds: defaults.shiftSeconds,
  });
}

const program: Command = new Command('npm run bench:engine --')
  .description('Runs the built engine beside other solvers. Tables go to standard output, progress to standard error.')
  .argument('<targets...>', 'netlib, infeasible, miplib, resolve, scaling, or an MPS or LP file')
  .option(
    '--solvers <list>',
    `some of ${[...PACKAGES, ...NATIVE_SOLVERS].join(',')} (default: all installed)`,
    parseList,
  )
  .option('--only <list>', 'these instances of the set', parseList)
  .option('--gap <fraction>', 'relative MIP gap', parseAmount, 1e-4)
  .option('--time-limit <seconds>', 'for one instance (default: 60 for an LP set, else 120)', parseAmount)
  .option('--peer-time-limit <seconds>', 'the same for glpk and yalps (default: 1 for an LP set, else 2)', parseAmount)
  .action(async (targets: string[], flags: Flags) => {
    for (const target of targets) {
      console.log(`\n## ${nameOf(target)}\n`);
      const bench = target === 'resolve' ? benchResolve : target === 'scaling' ? benchScaling : undefined;
      if (!(await (bench?.(flags) ?? benchSolve(target, flags)))) process.exitCode = 1;
    }
  });

await program.parseAsync();
