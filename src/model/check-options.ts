import { islandRuleOf } from '../model/contingencies.ts';
import type { Case } from './case.ts';
import { withContingencies } from './contingencies.ts';
import { InputError } from './input-error.ts';
import { TRAITS } from './network/traits.ts';
import {
  CONTINGENCY_SETS,
  ISLAND_RULES,
  type ModelOptions,
  NETWORKS,
  type Network,
  RADIATION_MODELS,
  RATINGS,
  type RadiationModel,
} from './options.ts';
import { checkResponseTimes, MOST_RESPONSE_MINUTES } from './response.ts';

const DEFAULT_THERMAL_STEP_MINUTES = 5;
const MOST_THERMAL_STEPS = 100_000;

export function choice<Name extends string>(option: string, value: Name, names: readonly Name[]): Name {
  if (!names.includes(value)) throw new InputError(`${option} must be one of ${names.join(', ')}, not "${value}"`);
  return value;
}

export function numberBetween(option: string, value: number, least: number, most: number): number {
  if (typeof value === 'number' && value >= least && value <= most) return value;
  throw new InputError(
    `${option} must be a number ${Number.isFinite(most) ? `from ${least} to ${most}` : `of at least ${least}`}, not ${value}`,
  );
}

function hasReactiveData({ units }: Case): boolean {
  return units.some((unit) => unit.minMvar !== undefined || unit.maxMvar !== undefined);
}

/** The default is the most exact network that the case's data and the other options allow. */
function networkFor(
  source: Case,
  { network: asked, contingencies = 'case', radiation }: Partial<ModelOptions>,
): Network {
  const held = contingencies === 'case' ? source.contingencies?.find((each) => each.redispatch === false) : undefined;
  const mostExact = radiation === 'piecewise' ? 'lpac' : 'ac';
  const network = choice('the network', asked ?? (hasReactiveData(source) && !held ? mostExact : 'dc'), NETWORKS);
  if (TRAITS[network].reactive && !hasReactiveData(source)) {
    throw new InputError(`${source.name}: the ${network} network needs units with "minMvar" and "maxMvar"; use dc`);
  }
  return network;
}

function thermalStepFor({ name, periodMinutes, periods }: Case, asked: number | undefined): number {
  if (asked === undefined) return periodMinutes / Math.ceil(periodMinutes / DEFAULT_THERMAL_STEP_MINUTES);
  const steps =
    periodMinutes / numberBetween('the thermal step', asked, (periods * periodMinutes) / MOST_THERMAL_STEPS, Infinity);
  if (steps >= 1 && Math.abs(steps - Math.round(steps)) < 1e-9) return asked;
  throw new InputError(
    `${name}: the thermal step, ${asked} minutes, must divide the period of ${periodMinutes} minutes`,
  );
}

function radiationFor(
  source: Case,
  { radiation = 'linear', rating = 'heat-balance', contingencies = 'case', network }: Partial<ModelOptions>,
): RadiationModel {
  if (choice('the radiation model', radiation, RADIATION_MODELS) === 'linear') return radiation;
  const needs = [
    [rating !== 'heat-balance', 'the heat-balance rating'],
    [!TRAITS[networkFor(source, { network, contingencies, radiation })].convex, 'the dc or lpac network'],
    [withContingencies(source, contingencies).contingencies?.length, 'no contingencies'],
    [source.branches.some((branch) => branch.overloadCost !== undefined), 'no "overloadCost"'],
  ].filter(([unmet]) => unmet);
  if (needs.length === 0) return radiation;
  throw new InputError(`${source.name}: piecewise radiation needs ${needs.map(([, need]) => need).join(' and ')}`);
}

function voltageRange(range: readonly number[]): [number, number] {
  if (!Array.isArray(range) || range.length !== 2)
    throw new InputError('the emergency voltages must be two numbers, low and high');
  const lowPu = numberBetween('the low emergency voltage', range[0], 0, 3);
  return [lowPu, numberBetween('the high emergency voltage', range[1], lowPu, 3)];
}

/** Checks the options that say what a schedule is secure under, and fills in their defaults. */
export function modelOptionsOf(source: Case, options: Partial<ModelOptions>): ModelOptions {
  const islands = islandRuleOf(options.contingencies ?? 'case', options.islands);
  const responseMinutes = options.responseMinutes ?? source.responseMinutes;
  const checked = {
    network: networkFor(source, options),
    rating: choice('the rating', options.rating ?? 'heat-balance', RATINGS),
    thermalStepMinutes: thermalStepFor(source, options.thermalStepMinutes),
    ampacityMarginK: numberBetween('the ampacity margin', options.ampacityMarginK ?? 0, 0, 500),
    contingencies: choice('the contingencies', options.contingencies ?? 'case', CONTINGENCY_SETS),
    ...(options.emergencyVoltagePu !== undefined && { emergencyVoltagePu: voltageRange(options.emergencyVoltagePu) }),
    ...(islands !== undefined && { islands: choice('the rule for islands', islands, ISLAND_RULES) }),
    ...(responseMinutes !== undefined && {
      responseMinutes: numberBetween('the response time', responseMinutes, 0, MOST_RESPONSE_MINUTES),
    }),
    radiation: radiationFor(source, options),
  };
  checkResponseTimes(checked.contingencies === 'case' ? source : { ...source, contingencies: [] }, checked);
  return checked;
}
