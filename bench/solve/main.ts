// Whole-process times of `heatline solve` beside the HiGHS baseline: npm run bench -- [SET...] [--time-limit SECONDS]
// With --against FOLDER they are beside those of another built checkout instead.
import { basename } from 'node:path';
import { parseArgs } from 'node:util';
import type { GeneratorOptions } from '../generator/generate-case.ts';
import { type BaselineRun, type OurRun, sharedPath } from './runs.ts';
import { generated, IEEE118, Session } from './session.ts';

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { 'time-limit': { type: 'string', default: '600' }, against: { type: 'string' } },
});
const session = new Session(Number(values['time-limit']), values.against);
const WEATHER = sharedPath('data/weather/tmy3-greensboro.csv');
const PEGASE = [
  sharedPath('data/unitcommitment/case1354pegase-2017-08-01.json.gz'),
  ...['--weather', WEATHER, '--date', '04-10', '--network', 'dc', '--gap', '0.01'],
];
/** A baseline that is far behind is stopped at this many times our time. */
const PATIENCE = 12;
const CONGESTED = { seed: 1, buses: 1354, periods: 24, congestion: 0.5 };
const LIKE_IEEE118 = { seed: 1, buses: 118, units: 54, periods: 24, contingencies: 231 };
const NETWORKS = [
  'pglib-opf/pglib_opf_case24_ieee_rts',
  'networks/pglib_opf_case39_epri',
  'pglib-opf/pglib_opf_case118_ieee',
  'networks/case_ACTIVSg200',
  'pglib-opf/pglib_opf_case300_ieee',
  'networks/case_ACTIVSg500',
  'pglib-opf/pglib_opf_case500_goc',
];
const N_1_DAY = ['--weather', WEATHER, '--date', '07-10', '--contingencies', 'n-1'];

const dc118 = (...flags: string[]): Promise<OurRun> =>
  session.ours(`ieee118 dc ${flags.join(' ')}`, [IEEE118, '--network', 'dc', ...flags]);
const yardstick = (): Promise<BaselineRun> =>
  session.baseline('ieee118 dc hbe-inner 0.0033', ['decomposed.mjs', IEEE118, 'dc', 'hbe-inner', '0.0033']);
const subproblemSeconds = ({ trace }: OurRun): number => trace[trace.length - 1].subproblemSeconds;

function generatedRun(options: GeneratorOptions, gap = '0.01'): Promise<OurRun> {
  const name = Object.entries(options).map(([key, value]) => `${key} ${value}`);
  return session.ours(`generated: ${name.join(', ')}, gap ${gap}`, [
    generated(options),
    '--network',
    'dc',
    '--gap',
    gap,
  ]);
}

/** It is stopped after `most` yardsticks. */
async function inYardsticks(most: number, file: string, ...flags: string[]): Promise<void> {
  const [name, baseline] = [basename(file), await yardstick()];
  const limitSeconds = Math.round(most * baseline.seconds) || undefined;
  const run = await session.oursAgain(name, [sharedPath(`data/${file}`), ...flags], limitSeconds);
  session.compare(`${name} in yardsticks`, run.seconds, baseline);
}

const national = (most: number, name: string): Promise<void> =>
  inYardsticks(most, `uc-benchmark/${name}.json.gz`, '--gap', '0.001');

const SETS: Record<string, () => Promise<void>> = {
  async dc() {
    session.compare('ieee118 dc heat-balance / baseline', (await dc118()).seconds, await yardstick());
    for (const rating of ['static', 'ampacity']) {
      session.compare(
        `ieee118 dc ${rating} / the heat-balance baseline`,
        (await dc118('--rating', rating)).seconds,
        await yardstick(),
      );
    }
    const tight = await dc118('--gap', '0.0015');
    const baseline = await session.baseline(
      'ieee118 dc hbe-inner 0.001',
      ['decomposed.mjs', IEEE118, 'dc', 'hbe-inner', '0.001'],
      5 * tight.seconds,
    );
    session.compare('ieee118 dc at a gap of 0.15% / baseline', tight.seconds, baseline);
  },
  async thermal() {
    session.compare('heat-balance / ampacity', (await dc118()).seconds, await dc118('--rating', 'ampacity'));
    session.compare(
      'thermal step 1 / 30',
      (await dc118('--thermal-step', '1')).seconds,
      await dc118('--thermal-step', '30'),
    );
  },
  async 'five-bus'() {
    const ours = await session.ours('five-bus lpac', ['five-bus', '--network', 'lpac', '--gap', '0.001']);
    const extensive = ['extensive.mjs', sharedPath('cases/five-bus.json'), 'lpac', 'heat-balance'];
    session.compare(
      'five-bus lpac / baseline',
      ours.seconds,
      await session.baseline('five-bus lpac', extensive, PATIENCE * ours.seconds),
    );
  },
  async lpac() {
    const lpac = await session.ours('ieee118 lpac --gap 0.01', [IEEE118, '--network', 'lpac', '--gap', '0.01']);
    session.compare('ieee118 lpac at a gap of 1% / the dc baseline', lpac.seconds, await yardstick());
    session.compare(
      'ieee118 ac / lpac, both at 1%',
      (await session.ours('ieee118 ac --gap 0.01', [IEEE118, '--gap', '0.01'])).seconds,
      lpac,
    );
  },
  async workers() {
    const cases = {
      'the congested case': [generated(CONGESTED), '--network', 'dc', '--gap', '0.02'],
      'a generated case, lpac': [generated({ seed: 2, buses: 118, periods: 8 }), '--network', 'lpac', '--gap', '0.03'],
      'ieee118 lpac': [IEEE118, '--network', 'lpac', '--gap', '0.01'],
      'ieee118 ac': [IEEE118, '--gap', '0.01'],
      'ieee118 dc': [IEEE118, '--network', 'dc'],
      case1354pegase: PEGASE,
    };
    for (const [name, args] of Object.entries(cases)) {
      const seconds = { 1: 0, 2: 0 };
      // In this order a drift in the machine's speed falls on both alike.
      for (const workers of [1, 2, 2, 1] as const) {
        const run = await session.oursAgain(`${name} --workers ${workers}`, [...args, '--workers', String(workers)]);
        seconds[workers] += subproblemSeconds(run);
      }
      session.compare(`subproblem phase of ${name}, 1 worker / 2`, seconds[1], { seconds: seconds[2] });
    }
  },
  async large() {
    const run = await session.ours('case1354pegase dc --gap 0.01', PEGASE);
    session.compare('case1354pegase / the ieee118 baseline', run.seconds, await yardstick());
  },
  // In CPU time and one thread, which a busy machine disturbs least.
  async response() {
    const cases = {
      'ieee118 dc': [IEEE118, '--network', 'dc'],
      'ieee118 ac': [IEEE118, '--gap', '0.01'],
      case1354pegase: PEGASE,
    };
    for (const [name, args] of Object.entries(cases)) {
      const secondsWith = async (minutes: string): Promise<number> => {
        const run = await session.ours(`${name} --response ${minutes}`, [
          ...args,
          '--workers',
          '0',
          '--response',
          minutes,
        ]);
        return run.cpuSeconds ?? run.seconds;
      };
      session.compare(`${name}, --response 15 / none`, await secondsWith('15'), { seconds: await secondsWith('0') });
    }
  },
  async congested() {
    await generatedRun(CONGESTED);
  },
  async scaling() {
    const small = await generatedRun(LIKE_IEEE118);
    for (const key of ['contingencies', 'buses', 'periods'] as const) {
      for (const factor of [3, 10]) {
        session.compare(
          `${factor} times the ${key}`,
          (await generatedRun({ ...LIKE_IEEE118, [key]: factor * LIKE_IEEE118[key] })).seconds,
          small,
        );
      }
    }
  },
  // The last per cent of a gap is a matter of luck, so this takes several seeds to a gap that rounding alone reaches.
  async contingencies() {
    const secondsWith = async (factor: number): Promise<number> => {
      const contingencies = factor * LIKE_IEEE118.contingencies;
      let seconds = 0;
      for (const seed of [1, 2, 3])
        seconds += (await generatedRun({ ...LIKE_IEEE118, seed, contingencies }, '0.03')).seconds;
      return seconds;
    };
    const seconds = await secondsWith(1);
    for (const factor of [3, 10])
      session.compare(`${factor} times the contingencies, three seeds`, await secondsWith(factor), { seconds });
  },
  async days() {
    for (const date of ['01-10', '07-10']) {
      await session.ours(`ieee118 dc, Greensboro on ${date}`, [
        IEEE118,
        '--network',
        'dc',
        '--weather',
        WEATHER,
        '--date',
        date,
      ]);
    }
    for (const seed of [2, 3]) await generatedRun({ seed, buses: 118, congestion: 1 });
  },
  async 'networks-dc'() {
    for (const name of NETWORKS) await inYardsticks(1.5, `${name}.m`, ...N_1_DAY, '--network', 'dc');
  },
  async 'networks-ac'() {
    for (const name of NETWORKS) await inYardsticks(12, `${name}.m`, ...N_1_DAY);
  },
  async national() {
    await national(3, 'case300-2017-02-01');
    await national(3, 'case1354pegase-2017-02-01');
    await inYardsticks(3, 'unitcommitment/case1354pegase-2017-08-01.json.gz', '--gap', '0.001');
    for (const name of ['case1888rte-2017-02-01', 'case1951rte-2017-08-01', 'case3375wp-2017-02-01'])
      await national(3, name);
  },
  async largest() {
    await national(8, 'case6515rte-2017-02-01');
    await national(10, 'case13659pegase-2017-02-01');
  },
  async 'pglib-uc'() {
    for (const name of ['rts_gmlc-2020-07-06', 'rts_gmlc-2020-08-12']) {
      const path = sharedPath(`data/pglib-uc/${name}.json`);
      const { seconds } = await session.ours(name, [path]);
      session.compare(
        `${name} / baseline`,
        seconds,
        await session.baseline(name, ['pglib-uc.mjs', path, '0.005', '600'], 3 * seconds),
      );
    }
    await session.ours('ca-2014-09-01 --gap 0.01', [
      sharedPath('data/pglib-uc/ca-2014-09-01_reserves_3.json'),
      '--gap',
      '0.01',
    ]);
  },
};

for (const name of positionals.length > 0 ? positionals : Object.keys(SETS)) {
  if (!Object.hasOwn(SETS, name)) throw new Error(`no set "${name}": choose from ${Object.keys(SETS).join(', ')}`);
  await SETS[name]();
}
console.log(session.tables());
