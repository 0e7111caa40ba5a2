// Bare overhead conductors of ASTM B232 (ACSR), B399 (AAAC) and B856 (ACSS), in the units of makers' catalogues.
import type { Conductor } from '../../model/case.ts';
import { rounded } from '../assembly/notes.ts';

/** Weights are in pounds per 1000 ft. The resistance is for 60 Hz at 75 °C, in ohms per 1000 ft. */
type Entry = readonly [name: string, diameterIn: number, aluminiumLb: number, steelLb: number, ohms: number];

const ACSR: readonly Entry[] = [
  ['turkey', 0.198, 24, 12, 0.806],
  ['swan', 0.25, 39, 18, 0.515],
  ['sparrow', 0.316, 62, 29, 0.332],
  ['raven', 0.398, 99, 47, 0.217],
  ['quail', 0.447, 124, 59, 0.176],
  ['pigeon', 0.502, 156, 74, 0.144],
  ['penguin', 0.563, 197, 93, 0.119],
  ['partridge', 0.642, 251, 115, 0.0779],
  ['linnet', 0.72, 317, 146, 0.0618],
  ['ibis', 0.783, 374, 172, 0.0523],
  ['hawk', 0.858, 449, 207, 0.0436],
  ['dove', 0.927, 524, 241, 0.0375],
  ['grosbeak', 0.991, 599, 275, 0.0328],
  ['drake', 1.107, 749, 344, 0.0263],
  ['rail', 1.165, 899, 176, 0.0229],
  ['cardinal', 1.196, 899, 329, 0.0228],
  ['curlew', 1.245, 973, 356, 0.0211],
  ['finch', 1.292, 1053, 375, 0.0197],
  ['bittern', 1.345, 1198, 234, 0.0171],
  ['bobolink', 1.427, 1348, 263, 0.0153],
  ['lapwing', 1.504, 1498, 292, 0.0139],
  ['chukar', 1.602, 1685, 386, 0.0125],
  ['bluebird', 1.762, 2040, 468, 0.0105],
];

const AAAC: readonly Entry[] = [
  ['azusa', 0.398, 115, 0, 0.195],
  ['alliance', 0.563, 230, 0, 0.0973],
  ['butte', 0.642, 292, 0, 0.0769],
  ['canton', 0.721, 368, 0, 0.061],
  ['cairo', 0.783, 434, 0, 0.0518],
  ['darien', 0.858, 522, 0, 0.0431],
  ['elgin', 0.927, 608, 0, 0.0371],
  ['flint', 0.991, 691, 0, 0.0327],
  ['greeley', 1.108, 865, 0, 0.0263],
];

const KM_PER_1000_FT = 0.3048;
const KG_PER_M_PER_LB = 0.45359237 / 304.8;
const ALUMINIUM_J_PER_KG_K = 955;
const STEEL_J_PER_KG_K = 476;
/** Of 1350 aluminium, and of the 6201 alloy. */
export const ALUMINIUM_PER_K = 0.00403;
const ALLOY_PER_K = 0.00347;
const ANNEALED_PER_K = 0.00416;
const ANNEALED_RESISTANCE_AT_75C = ((61.2 / 63) * (1 + 55 * ANNEALED_PER_K)) / (1 + 55 * ALUMINIUM_PER_K);
const ACSS_LIMIT_C = 200;

/** What catalogues rate their conductors with. */
export const CATALOGUE_SURFACE = { emissivity: 0.5, absorptivity: 0.5, maxTemperatureC: 75 } as const;

function toConductor([id, diameterIn, aluminiumLb, steelLb, ohms]: Entry, perK: number): Conductor {
  const jPerMK = (aluminiumLb * ALUMINIUM_J_PER_KG_K + steelLb * STEEL_J_PER_KG_K) * KG_PER_M_PER_LB;
  return {
    id,
    diameterMm: rounded(diameterIn * 25.4, 2),
    // Set so that the linear law gives the catalogue's figure at 75 °C, skin effect included.
    resistance20cOhmPerKm: rounded(ohms / KM_PER_1000_FT / (1 + perK * 55), 5),
    resistanceCoefficientPerK: perK,
    heatCapacityJPerMK: Math.round(jPerMK),
    ...CATALOGUE_SURFACE,
  };
}

export const ACSR_CONDUCTORS: readonly Conductor[] = ACSR.map((entry) => toConductor(entry, ALUMINIUM_PER_K));

/**
 * ACSS has the strands of the ACSR of its code word, from Partridge up. They are annealed, so they conduct 63% of the
 * copper standard for 61.2%, and may run far hotter.
 */
const ACSS_CONDUCTORS = ACSR.slice(ACSR.findIndex(([name]) => name === 'partridge')).map(
  ([name, diameterIn, aluminiumLb, steelLb, ohms]) => ({
    ...toConductor(
      [`${name}-acss`, diameterIn, aluminiumLb, steelLb, ohms * ANNEALED_RESISTANCE_AT_75C],
      ANNEALED_PER_K,
    ),
    maxTemperatureC: ACSS_LIMIT_C,
  }),
);
export const CONDUCTORS: readonly Conductor[] = [
  ...ACSR_CONDUCTORS,
  ...AAAC.map((entry) => toConductor(entry, ALLOY_PER_K)),
  ...ACSS_CONDUCTORS,
];

/** By its code word, in any case, alone or as in `795 kcmil 26/7 ACSR "Drake"` or `Drake/ACSS`. */
export function libraryConductor(name: string): Conductor | undefined {
  const words: string[] = name.toLowerCase().match(/[a-z]+/g) ?? [];
  const [word, ...others] = words.filter((text) => !/^(acsr|acss|aaac|kcmil|kcm|mcm|awg)$/.test(text));
  const sought = words.includes('acss') ? `${word}-acss` : word;
  const found =
    others.length === 0 && !/^\d\s*[x×*]/i.test(name) ? CONDUCTORS.find(({ id }) => id === sought) : undefined;
  return found && { ...found };
}

export function unknownConductorAdvice(): string {
  return `The library has ${CONDUCTORS.flatMap(({ id }) => (id.endsWith('-acss') ? [] : id)).join(', ')}, and partridge-acss to bluebird-acss`;
}

/** Round strands fill three quarters of the circle, and aluminium weighs 2,700 kg/m³. */
export function heatCapacityOfDiameter(diameterMm: number): number {
  return Math.round(0.75 * Math.PI * (diameterMm / 2000) ** 2 * 2700 * ALUMINIUM_J_PER_KG_K);
}
