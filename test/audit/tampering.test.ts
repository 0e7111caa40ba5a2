import { describe, expect, it } from 'vitest';
import { auditSchedule } from '../../src/audit/check/audit.ts';
import { NETWORKS, type Network, RATINGS } from '../../src/model/options.ts';
import type { ViolationKind } from '../../src/model/schedule.ts';
import { type Run, secureRun } from './fixture.ts';

const audit = ({ grid, decisions, certificate, options }: Run) => auditSchedule(grid, decisions, certificate, options);
const set = Object.assign;
const add = (values: number[], index: number, amount: number) => values.splice(index, 1, values[index] + amount);
const g1 = (run: Run) => run.decisions.units[0];
const g2 = (run: Run) => run.decisions.units[1];
const rate = (run: Run, rating: Run['options']['rating']) => set(run.options, { rating });

describe.each(NETWORKS)('an untouched schedule under %s', (network) => {
  it.each(RATINGS)('is secure with the %s rating', (rating) => {
    const run = secureRun(network);
    rate(run, rating);
    expect(audit(run)).toMatchObject({ secure: true, violations: [], insecureStates: [], minutesOverLimit: 0 });
  });

  it("is not secure under another network's equations", () => {
    for (const other of NETWORKS.filter((name) => name !== network)) {
      const run = secureRun(network);
      run.options.network = other;
      expect(audit(run).secure).toBe(false);
    }
  });
});

type Tampering = [name: string, kind: ViolationKind, message: RegExp, tamper: (run: Run) => unknown, network?: Network];

// Points 0 to 3 are the base case, 4 to 7 lose branch ac, and 8 to 11 lose G2.
const TAMPERINGS: Tampering[] = [
  ['a fractional commitment', 'unit', /must be 0 or 1/, (run) => add(g2(run).on, 1, -0.5)],
  ['output while off', 'unit', /while off/, (run) => add(g2(run).mw, 0, 1)],
  ['reserve while off', 'unit', /while off/, (run) => add(g2(run).reserveUpMw, 0, 1)],
  ['up reserve past the maximum', 'unit', /with up reserve is 81/, (run) => add(g2(run).reserveUpMw, 2, 27)],
  ['down reserve past the minimum', 'unit', /less down reserve is 9/, (run) => add(g2(run).reserveDownMw, 1, 11)],
  ['a negative reserve', 'unit', /down reserve is -1/, (run) => add(g2(run).reserveDownMw, 1, -1)],
  ['output that is not a number', 'unit', /NaN/, (run) => add(g2(run).mw, 1, Number.NaN)],
  ['reactive output past its range', 'unit', /reactive output/, (run) => set(run.grid.units[0], { maxMvar: 1 }), 'ac'],
  ['a short time on', 'unit', /minimum up time/, (run) => set(run.grid.units[1], { minUpHours: 1.1 })],
  ['a short time off', 'unit', /after 2.5 h off/, (run) => set(run.grid.units[1], { minDownHours: 2.6 })],
  ['a ramp up', 'unit', /ramp up is 40 MW/, (run) => set(run.grid.units[1], { rampUpMwPerHour: 79 })],
  [
    'a ramp down from the initial output',
    'unit',
    /ramp down/,
    (run) => set(run.grid.units[0], { initialMw: 300, rampDownMwPerHour: 200 }),
  ],
  ['a start-up limit', 'unit', /at start-up is 30/, (run) => set(run.grid.units[1], { startupLimitMw: 29 })],
  ['a shut-down limit', 'unit', /before shut-down is 60/, (run) => set(run.grid.units[1], { shutdownLimitMw: 59 })],
  [
    'a shut-down limit on the initial output',
    'unit',
    /before shut-down is 70/,
    (run) => set(run.grid.units[1], { initialHours: 3, initialMw: 70, shutdownLimitMw: 65 }),
  ],
  ['a must-run unit that is off', 'unit', /holds it on/, (run) => set(run.grid.units[1], { mustRun: true })],
  [
    'a unit that is held off',
    'unit',
    /holds it off/,
    (run) => set(run.grid.units[1], { commitment: [null, false, null, null] }),
  ],
  [
    'spinning reserve past the maximum',
    'unit',
    /with spinning reserve/,
    (run) => set(run.grid.units[1], { maxMw: 59 }),
  ],
  ['too little spinning reserve', 'reserve', /amount held/, (run) => set(run.grid.reserves[0], { mw: 11 })],
  [
    'a share from a unit that may give none',
    'reserve',
    /its share/,
    (run) => set(g1(run), { spinningMw: { spin: [1, 0, 0, 0] } }),
  ],
  ['more wind than there is', 'device', /renewable "wind"/, (run) => set(run.grid.renewables[0], { maxMw: 19 })],
  ['stored energy from nowhere', 'device', /flows give 9 MWh/, (run) => add(run.decisions.storage[0].levelMwh, 0, 1)],
  ['an overfull store', 'device', /its level is 9/, (run) => set(run.grid.storage[0], { maxMwh: 8 })],
  ['a low final level', 'device', /final level/, (run) => set(run.grid.storage[0], { finalMinMwh: 6 })],
  ['a discharge under its least', 'device', /discharge is 8/, (run) => set(run.grid.storage[0], { minDischargeMw: 9 })],
  [
    'charging while discharging',
    'device',
    /charges and discharges/,
    (run) => add(run.decisions.storage[0].dischargeMw, 0, 1),
  ],
  ['too much flexible load', 'device', /flexible load/, (run) => set(run.grid.flexibleLoads[0], { maxMw: 4 })],
  ['an overloaded DC line', 'device', /DC line/, (run) => set(run.grid.dcLines[0], { maxMw: 9 })],
  ['a cost that is too low', 'cost', /claims/, (run) => set(run.decisions, { cost: audit(run).cost - 0.1 })],
  ['a cost that is not a number', 'cost', /claims NaN/, (run) => set(run.decisions, { cost: Number.NaN })],
  ['a base point off the schedule', 'recourse', /"G1" gives/, (run) => add(g1(run).mw, 0, 0.2)],
  ['base Mvar off the schedule', 'recourse', /Mvar/, (run) => add(g1(run).mvar, 0, 0.2), 'lpac'],
  ['redispatch past the reserve', 'recourse', /"G1" gives/, (run) => add(g1(run).reserveUpMw, 2, -20.2)],
  [
    'redispatch where none is allowed',
    'recourse',
    /"G1" gives/,
    (run) => set(run.grid.contingencies[1], { redispatch: false }),
  ],
  ['output from a failed unit', 'recourse', /has failed/, (run) => add(run.certificate[9].unitMw, 1, 20)],
  ['Mvar from a unit that is off', 'recourse', /allows 0 Mvar/, (run) => add(run.certificate[4].unitMvar, 1, 1), 'ac'],
  ['a moved angle', 'balance', /MW too/, (run) => add(run.certificate[6].angleDeg, 2, 0.01)],
  ['a moved voltage', 'balance', /Mvar too/, (run) => add(run.certificate[6].voltagePu, 2, 0.001), 'ac'],
  [
    'flow on a failed branch',
    'balance',
    /MW too/,
    (run) => set(run.certificate[4], run.certificate[0], { contingency: 'lose ac' }),
  ],
  ['more load', 'balance', /0.2 MW too little/, (run) => set(run.grid.buses[1], { loadMw: 40.2 })],
  ['unserved load', 'balance', /not served/, (run) => run.decisions.unserved.push({ id: 'c', mw: [0, 1, 0, 0] })],
  ['a high voltage', 'voltage', /1.05 p.u./, (run) => set(run.grid.buses[0], { maxVoltagePu: 1.048 }), 'ac'],
  [
    'a low voltage after an outage',
    'voltage',
    /outside 1.02/,
    (run) => set(run.grid.buses[1], { emergencyMinVoltagePu: 1.02 }),
    'lpac',
  ],
  ['a wide angle', 'angle', /limit of 1°/, (run) => set(run.grid.branches[1], { maxAngleDeg: 1 })],
  ['a cosine over cos θ', 'angle', /relaxed cosine/, (run) => set(run.certificate[0], { cosine: [1, 1, 1] }), 'lpac'],
  [
    'a cosine under a half',
    'angle',
    /relaxed cosine/,
    (run) => set(run.certificate[0], { cosine: [0.4, 0.6, 0.6] }),
    'lpac',
  ],
  ['a rating', 'rating', /"bc"/, (run) => set(run.grid.branches[2], { ratingMva: 100 })],
  [
    'an emergency rating',
    'rating',
    /limit of 101/,
    (run) => set(run.grid.branches[2], { ratingMva: 100, emergencyRatingMva: 101 }),
  ],
  ['a terminal limit', 'rating', /"ab"/, (run) => set(run.grid.branches[0], { terminalLimitMva: 100 })],
  [
    "a conductor's stated rating",
    'rating',
    /"ab"/,
    (run) => set(run.grid.branches[0], { ratingMva: 100, dynamicRating: false }),
  ],
  [
    'a static ampacity',
    'rating',
    /"ab"/,
    (run) => rate(run, 'static') && set(run.grid.staticWeather, { airTemperatureC: 80 }),
  ],
  [
    'an ambient ampacity',
    'rating',
    /"ab"/,
    (run) => rate(run, 'ambient') && set(run.grid.stations[0], { airTemperatureC: 80 }),
  ],
  ['an ampacity margin', 'rating', /"ab"/, (run) => set(run.options, { rating: 'ampacity', ampacityMarginK: 55 })],
  ['a paid overload', 'rating', /pays for/, (run) => run.decisions.overloads.push({ id: 'bc', mva: [0, 1, 0, 0] })],
  [
    'wind that drops',
    'temperature',
    /"ab" reaches/,
    (run) => set(run.grid.stations[0], { windSpeedMPerS: 0, airTemperatureC: 45 }),
  ],
  [
    'an emergency temperature',
    'temperature',
    /limit of 55/,
    (run) => set(run.grid.branches[0], { emergencyMaxTemperatureC: 55 }),
  ],
  ['a missing point', 'certificate', /no point for 1 of/, (run) => run.certificate.splice(5, 1)],
  ['a missing state', 'certificate', /no point for 4 of/, (run) => run.certificate.splice(8)],
  ['no points at all', 'certificate', /no point/, (run) => run.certificate.splice(0)],
  ['a repeated point', 'certificate', /repeated/, (run) => run.certificate.push(run.certificate[5])],
  ['a short point', 'certificate', /2 values of "angleDeg"/, (run) => run.certificate[5].angleDeg.pop()],
  ['short cosines', 'certificate', /"cosine"/, (run) => set(run.certificate[5], { cosine: [] }), 'lpac'],
  ['an angle that is not a number', 'certificate', /NaN/, (run) => add(run.certificate[5].angleDeg, 1, Number.NaN)],
  [
    'a power flow that diverged',
    'certificate',
    /Infinity/,
    (run) => add(run.certificate[5].voltagePu, 1, Infinity),
    'ac',
  ],
  ['a voltage under dc', 'certificate', /where dc has 1/, (run) => add(run.certificate[5].voltagePu, 1, 0.01)],
  [
    'an unknown contingency',
    'certificate',
    /does not list/,
    (run) => run.certificate.push({ ...run.certificate[5], contingency: 'x' }),
  ],
  [
    'a period past the end',
    'certificate',
    /period 4/,
    (run) => run.certificate.push({ ...run.certificate[5], period: 4 }),
  ],
];

describe('tampering', () => {
  it.each(TAMPERINGS)('catches %s', (...row) => {
    const [, kind, message, tamper, network = 'dc'] = row;
    const run = secureRun(network);
    tamper(run);
    const result = audit(run);
    expect(result.secure).toBe(false);
    expect(result.violations).toContainEqual(
      expect.objectContaining({ kind, message: expect.stringMatching(message) }),
    );
  });

  it('names the outage, the period and the bus, and puts the worst of each kind first', () => {
    const run = secureRun('dc');
    add(run.certificate[5].unitMw, 0, 1);
    add(run.certificate[6].unitMw, 0, 3);
    run.certificate.pop();
    expect(audit(run).violations).toMatchObject([
      { kind: 'balance', contingency: 'lose ac', period: 2, id: 'a', excess: expect.closeTo(3, 5) },
      { kind: 'certificate', contingency: 'lose G2', period: 3 },
      { kind: 'balance', contingency: 'lose ac', period: 1, id: 'a', excess: expect.closeTo(1, 5) },
    ]);
  });

  it.each<[string, RegExp, (run: Run) => unknown]>([
    ['another unit', /the case has no unit "G9"/, (run) => set(g2(run), { id: 'G9' })],
    ['a missing unit', /lacks the case's unit "G2"/, (run) => run.decisions.units.pop()],
    ['a repeated unit', /unit "G1" twice/, (run) => run.decisions.units.push(g1(run))],
    ['another horizon', /3 values of "mw", and the case has 4 periods/, (run) => g1(run).mw.pop()],
    ['a missing device', /lacks the case's storage "cell"/, (run) => run.decisions.storage.pop()],
  ])('refuses a schedule with %s', (_, message, tamper) => {
    const run = secureRun('dc');
    tamper(run);
    expect(() => audit(run)).toThrow(message);
  });
});
