import { spawnSync } from 'node:child_process';
import { cpSync, mkdirSync, readdirSync, realpathSync, symlinkSync, writeFileSync } from 'node:fs';
import { join, relative, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';

const NOT_COPIED = new Set(['node_modules', 'dist', '.git', join('bench', 'out')]);

/** What `npm test` sets would point a nested npm at this checkout. The user's own settings stay. */
const OWN_SETTINGS =
  /^(npm_(package|lifecycle)_.*|npm_config_local_prefix|INIT_CWD|GIT_(DIR|INDEX_FILE|WORK_TREE)|NODE_OPTIONS)$/i;
const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !OWN_SETTINGS.test(name)));

/** Runs a program in a folder, and returns its standard output. Throws with all that it printed where it fails. */
export function runIn(folder: string, command: string, ...args: string[]): string {
  const run = spawnSync(command, args, { cwd: folder, env, encoding: 'utf8', maxBuffer: 1 << 28, timeout: 220_000 });
  if (run.status === 0) return run.stdout;
  throw new Error(`${command} ${args.join(' ')} failed: ${run.error ?? run.status}\n${run.stdout}\n${run.stderr}`);
}

/** Packing builds, and other tests are using this checkout's dist/, so all work is on a copy. */
function copyOfSources(folder: string): string {
  const copy = join(folder, 'source');
  cpSync(resolve('.'), copy, { recursive: true, filter: (path) => !NOT_COPIED.has(relative('.', path)) });
  return copy;
}

function projectWith(folder: string, dependency: string): string {
  const project = join(folder, 'project');
  mkdirSync(project);
  writeFileSync(join(project, 'package.json'), JSON.stringify({ name: 'consumer', private: true, type: 'module' }));
  runIn(project, 'npm', 'install', '--prefer-offline', '--no-audit', '--no-fund', dependency);
  return project;
}

/** Makes a project in this empty folder with Heatline installed from `npm pack`, and returns the project's path. */
export function installPacked(folder: string): string {
  const copy = copyOfSources(folder);
  symlinkSync(realpathSync('node_modules'), join(copy, 'node_modules'), 'junction');
  runIn(copy, 'npm', 'pack', '--pack-destination', folder);
  const tarball = readdirSync(folder).filter((name) => name.endsWith('.tgz'))[0];
  return projectWith(folder, join(folder, tarball));
}

/** The same from a local git URL, which npm builds by itself. */
export function installFromGit(folder: string): string {
  const copy = copyOfSources(folder);
  runIn(copy, 'git', 'init', '--quiet');
  runIn(copy, 'git', 'add', '--all');
  const settings = ['user.name=test', 'user.email=test@example.invalid', 'commit.gpgsign=false'].flatMap((text) => [
    '-c',
    text,
  ]);
  runIn(copy, 'git', ...settings, 'commit', '--quiet', '--message', 'Copy the sources');
  return projectWith(folder, `git+${pathToFileURL(copy)}`);
}

/** Runs the `heatline` that npm linked in that project. */
export function installedHeatline(project: string, ...args: string[]): string {
  return runIn(project, join(project, 'node_modules', '.bin', 'heatline'), ...args);
}
