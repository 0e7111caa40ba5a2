import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { ConductorFitter, DEFAULT_STATIC_WEATHER } from '../../../src/cases/conductors/fit.ts';
import { libraryConductor } from '../../../src/cases/conductors/library.ts';
import { ampacityA } from '../../../src/model/thermal/ieee738.ts';
import { branchLimitsMva } from '../../../src/model/thermal/ratings.ts';
import { load, network, plainWeather } from './support.ts';

const weather = plainWeather();

describe('the library', () => {
  // Catalogues rate at 75 °C, in 25 °C air, with 2 ft/s of wind and full sun.
  const catalogue = { airTemperatureC: 25, windSpeedMPerS: 0.61, windAngleDeg: 90, irradianceWPerM2: 1030 };
  test.each(
    Object.entries({
      ...{ sparrow: 184, raven: 242, quail: 276, pigeon: 315, penguin: 357, linnet: 529, ibis: 587, hawk: 659 },
      ...{ dove: 726, grosbeak: 789, drake: 907, rail: 993, cardinal: 996, curlew: 1047, finch: 1093, bittern: 1184 },
      ...{ bobolink: 1272, lapwing: 1354, chukar: 1453, bluebird: 1623, azusa: 256, alliance: 395, butte: 460 },
      ...{ turkey: 105, swan: 140, canton: 532, cairo: 590, darien: 663, elgin: 729, flint: 790, greeley: 908 },
    }),
  )('%s carries its catalogue ampacity within 1%%', (name, amps) => {
    const span = { conductor: libraryConductor(name), elevationM: 0 };
    expect(Math.abs(ampacityA(span, catalogue, 75) / amps - 1)).toBeLessThan(0.01);
  });

  test.each(Object.entries({ 'Hawk/ACSS': 1188, 'drake-acss': 1662, 'ACSS Cardinal': 1825 }))(
    '%s carries its catalogue ampacity at 200 °C within 3%%',
    (name, amps) => {
      const conductor = libraryConductor(name);
      expect(
        Math.abs(ampacityA({ conductor, elevationM: 0 }, catalogue, conductor.maxTemperatureC) / amps - 1),
      ).toBeLessThan(0.03);
    },
  );

  test('a code word is found in a full name, but a bundle is not dropped', () => {
    expect(libraryConductor('795 kcmil 26/7 ACSR "Drake"').heatCapacityJPerMK).toBeCloseTo(1310, -1);
    expect(libraryConductor('2 x Drake')).toBeUndefined();
  });
});

describe('fitting', () => {
  test('under the static weather, dynamic ratings are the given ones', () => {
    const still = 'hour,temp_c,wind_ms,wind_angle,ghi\n0,35,0.5,90,900';
    const staticWeather = { airTemperatureC: 35, windSpeedMPerS: 0.5, windAngleDeg: 90, irradianceWPerM2: 900 };
    const grid = load({ weather: still, lines: 'id,elevation_m\nA,1500' }, { staticWeather, hours: 1 });
    const options = { rating: 'ampacity', thermalStepMinutes: 5, ampacityMarginK: 0 };
    const near = (mva) => expect.closeTo(mva, 1);
    expect([...branchLimitsMva(grid, options, false)]).toEqual([near(175), near(120), Infinity, 400]);
    expect([...branchLimitsMva(grid, options, true)]).toEqual([near(220), near(120), Infinity, 400]);
    expect(grid.said).toMatch(/2 branches \(no limit: 1; transformers: 1\)/);
  });

  test('every usual rating gets a realistic limit that reproduces it', () => {
    const fitter = new ConductorFitter(DEFAULT_STATIC_WEATHER);
    const amps = { 69: [150, 2000], 138: [250, 3000], 230: [400, 4000], 400: [800, 5000], 765: [2000, 8000] };
    const property = fc.property(fc.constantFrom(69, 138, 230, 400, 765), fc.nat(1000), (kv, step) => {
      const phaseA = amps[kv][0] + (step / 1000) * (amps[kv][1] - amps[kv][0]);
      const { conductor, bundle, limitC } = fitter.fit({
        kv,
        ratingMva: (Math.sqrt(3) * kv * phaseA) / 1000,
        elevationM: 0,
      });
      expect((bundle * ampacityA({ conductor, elevationM: 0 }, DEFAULT_STATIC_WEATHER, limitC)) / phaseA).toBeCloseTo(
        1,
        4,
      );
      expect(Math.abs(limitC - 85)).toBeLessThan(21);
    });
    fc.assert(property, { seed: 1, numRuns: 200 });
  });

  test.each([
    ['a placeholder rating', { ratingMva: 9900 }, /no conductor has/],
    ['a tap', { tap: 1.02 }, /transformers: 2/],
    ['a negative reactance', { xPu: -0.02 }, /series capacitors: 1/],
  ])('a branch with %s keeps what it has', (_, change, message) => {
    const grid = network();
    Object.assign(grid.branches[1], change);
    const { branches, said } = load({ weather }, {}, grid);
    expect(branches[1]).toEqual(grid.branches[1]);
    expect(said).toMatch(message);
  });

  test('a tap of 1 is a line, unless no voltage and only the tap could tell', () => {
    const grid = network();
    grid.branches[1].tap = 1;
    expect(load({ weather }, {}, grid).branches[1].conductor).toBeDefined();
    for (const bus of grid.buses) bus.baseKv = 1;
    expect(load({ weather }, {}, grid).branches[1].conductor).toBeUndefined();
  });

  test('a rating too small for its voltage still gets a conductor', () => {
    const grid = network();
    grid.branches[1].ratingMva = 20;
    expect(load({ weather }, {}, grid).branches[1].conductor).toBe('turkey');
  });

  test('a network with no voltages gets one that suits its ratings', () => {
    const grid = network();
    for (const bus of grid.buses) bus.baseKv = 1;
    for (const branch of grid.branches) Object.assign(branch, { ratingMva: 2500, emergencyRatingMva: undefined });
    const { buses, branches, said } = load({ weather }, {}, grid);
    expect([345, 500, 765]).toContain(buses[0].baseKv);
    expect(branches.every(({ bundle }) => bundle > 1)).toBe(true);
    expect(said).toMatch(/4 buses have no voltage/);
  });
});

describe('--lines', () => {
  test('names a line by its ends, and a limit that it gives stands', () => {
    const lines =
      'From;To;Conductor;Bundle;Max temperature (°C);Terminal limit (MVA)\n3;1;ACSR Hawk;2;100;250\n2;3;none';
    const { branches } = load({ weather, lines });
    expect(branches[2]).toMatchObject({ conductor: 'hawk', bundle: 2, maxTemperatureC: 100, terminalLimitMva: 250 });
    expect(branches.map(({ conductor }) => conductor !== undefined)).toEqual([true, false, true, false]);
  });

  test('a named conductor is limited so as to match the rating, or warned of', () => {
    const { branches, warnings } = load({ weather, lines: 'id,conductor\nA,drake\nB,sparrow' });
    // 175 MVA at 138 kV is 732 A, which Drake carries at about 75 °C in 40 °C air.
    expect(branches.map(({ maxTemperatureC }) => maxTemperatureC).slice(0, 2)).toEqual([expect.closeTo(75, 0), 75]);
    expect(warnings).toEqual([expect.stringMatching(/named for "B".*not comparable/)]);
  });

  test('a conductor of its own', () => {
    const { conductors } = load({ lines: 'id,conductor,diameter_mm,resistance_ohm_per_km\nA,Zebra,28.62,0.0674' });
    expect(conductors[0]).toMatchObject({ id: 'Zebra', diameterMm: 28.62, resistance20cOhmPerKm: 0.0674 });
  });

  test.each([
    ['an unknown conductor', 'id,conductor\nA,dodo', /line 2, column 2.*"dodo".*drake/],
    ['an unknown branch', 'from,to,bundle\n2,4,2', /line 2.*joins buses "2" and "4"/],
    ['half a bundle', 'id,bundle\nA,1.5', /line 2, column 2.*whole number/],
  ])('refuses %s', (_, lines, message) => expect(() => load({ lines })).toThrow(message));
});
