// Gives each rated line a conductor and temperature limits that reproduce its ratings under the static weather.

import type { Branch, Bus, Case, Conductor, Weather } from '../../model/case.ts';
import { constantOf } from '../../model/case.ts';
import { InputError, quote } from '../../model/input-error.ts';
import { groupBy } from '../../model/lists.ts';
import { temperatureAtC } from '../../model/thermal/ieee738.ts';
import { ConductorFitter, currentA, FITTED_RANGE_C, HOTTEST_EMERGENCY_C, likeliestKv } from '../conductors/fit.ts';
import { UNKNOWN_BASE_KV } from '../readers/case-draft.ts';
import type { Notes } from './notes.ts';
import { counted, listed } from './notes.ts';

/** A conductor that the user named is believed over a wider range than one of our choosing. */
const NAMED_RANGE_C = [50, 150] as const;

export interface Assignment {
  readonly staticWeather: Weather;
  /** Whether lines with no conductor get one. */
  readonly fitsOthers: boolean;
  readonly newConductors: ReadonlySet<Branch>;
  readonly elevationOf: (branch: Branch) => number | undefined;
}

/** Why a branch keeps what it has, as the end of "3 branches ...". */
function reasonToKeep(branch: Branch, kvOf: (bus: string) => number, allHaveTaps: boolean): string | undefined {
  const { tap, phaseShiftDeg, ratingMva, emergencyRatingMva = ratingMva } = branch;
  if (branch.dynamicRating === false) return 'marked as not dynamic';
  // Some programs give every line a tap of 1, so that marks a transformer only where nothing else could.
  const isTapped = tap === 1 ? kvOf(branch.from) === UNKNOWN_BASE_KV && !allHaveTaps : tap !== undefined;
  if (isTapped || phaseShiftDeg || kvOf(branch.from) !== kvOf(branch.to)) return 'transformers';
  if (ratingMva === undefined) return 'no limit';
  if (branch.xPu < 0) return 'series capacitors';
  const [normal, emergency] = [constantOf(ratingMva), constantOf(emergencyRatingMva)];
  if (normal === undefined || emergency === undefined) return 'a rating that changes by the period';
  return emergency < normal ? 'an emergency rating below the normal one' : undefined;
}

function ids(branches: readonly Branch[]): string {
  return listed(
    branches.map(({ id }) => id),
    3,
  );
}

class ConductorAssigner {
  private readonly buses: Map<string, Bus>;
  private readonly conductors: Map<string, Conductor>;
  private readonly fitter: ConductorFitter;
  private readonly kept: { branch: Branch; reason: string }[] = [];
  private readonly cappedEmergencies: Branch[] = [];

  constructor(
    private readonly caseData: Case,
    private readonly assignment: Assignment,
    private readonly notes: Notes,
  ) {
    this.buses = new Map(caseData.buses.map((bus) => [bus.id, bus]));
    this.conductors = new Map(caseData.conductors?.map((conductor) => [conductor.id, conductor]));
    this.fitter = new ConductorFitter(assignment.staticWeather);
  }

  run(): void {
    const named = [...this.assignment.newConductors];
    const bare = this.assignment.fitsOthers
      ? this.caseData.branches.filter(({ conductor }) => conductor === undefined)
      : [];
    const allHaveTaps = bare.every(({ tap }) => tap !== undefined);
    const lines = bare.filter((branch) => {
      const reason = reasonToKeep(branch, (bus) => this.kv(bus), allHaveTaps);
      if (reason) this.kept.push({ branch, reason });
      return !reason;
    });
    this.chooseVoltage([...named, ...lines]);
    this.limitNamed(named);
    const fitted = lines.filter((branch) => this.fit(branch));
    if (this.conductors.size > 0) this.caseData.conductors = [...this.conductors.values()];
    this.describeFits(fitted);
    this.describeKept();
  }

  private kv(bus: string): number {
    return this.buses.get(bus)?.baseKv ?? UNKNOWN_BASE_KV;
  }

  private chooseVoltage(lines: readonly Branch[]): void {
    const unknown = lines.filter(({ from }) => this.kv(from) === UNKNOWN_BASE_KV);
    if (unknown.length === 0) return;
    const ratings = unknown.flatMap(({ ratingMva }) => constantOf(ratingMva) ?? []);
    if (ratings.length === 0)
      throw new InputError(
        `the network gives no voltage or rating for line ${quote(unknown[0].id)}. Add a "kv" column to --lines`,
      );
    const baseKv = likeliestKv(ratings, this.fitter);
    const buses = this.caseData.buses.filter((bus) => bus.baseKv === UNKNOWN_BASE_KV);
    for (const bus of buses) bus.baseKv = baseKv;
    this.notes.assume(
      `Conductors: ${counted(buses.length, 'bus has', 'buses have')} no voltage. ${baseKv} kV is taken, as it best suits the ratings (kv in --lines).`,
    );
  }

  private elevationM(branch: Branch): number {
    return branch.elevationM ?? this.assignment.elevationOf(branch) ?? 0;
  }

  /** The temperature that the branch's conductor reaches with this flow under the static weather. */
  private temperatureC(branch: Branch, mva: number): number {
    const span = {
      conductor: this.conductors.get(branch.conductor ?? '') as Conductor,
      elevationM: this.elevationM(branch),
    };
    return temperatureAtC(span, this.assignment.staticWeather, currentA(mva, this.kv(branch.from), branch.bundle ?? 1));
  }

  private setLimits(branch: Branch, limitC: number): void {
    const elevationM = this.elevationM(branch);
    if (elevationM !== 0) branch.elevationM = elevationM;
    branch.maxTemperatureC = limitC;
    if (branch.initialTemperatureC !== undefined)
      branch.initialTemperatureC = Math.min(branch.initialTemperatureC, limitC);
    const [normal = 0, emergency = 0] = [constantOf(branch.ratingMva), constantOf(branch.emergencyRatingMva)];
    if (branch.emergencyMaxTemperatureC !== undefined || emergency <= normal) return;
    const emergencyC = this.temperatureC(branch, emergency);
    if (emergencyC > HOTTEST_EMERGENCY_C) this.cappedEmergencies.push(branch);
    branch.emergencyMaxTemperatureC = Math.max(limitC, Math.min(emergencyC, HOTTEST_EMERGENCY_C));
  }

  private limitNamed(branches: readonly Branch[]): void {
    const [matched, unrated, mismatched]: Branch[][] = [[], [], []];
    for (const branch of branches) {
      const ownLimitC = this.conductors.get(branch.conductor ?? '')?.maxTemperatureC as number;
      const ratingMva = constantOf(branch.ratingMva);
      const fittedC = ratingMva === undefined ? Number.NaN : this.temperatureC(branch, ratingMva);
      const fits = fittedC >= NAMED_RANGE_C[0] && fittedC <= Math.max(NAMED_RANGE_C[1], ownLimitC);
      if (branch.maxTemperatureC === undefined)
        (fits ? matched : ratingMva === undefined ? unrated : mismatched).push(branch);
      if (fits && branch.maxTemperatureC === undefined) this.setLimits(branch, fittedC);
      else {
        branch.maxTemperatureC ??= ownLimitC;
        if (this.elevationM(branch) !== 0) branch.elevationM = this.elevationM(branch);
      }
    }
    if (matched.length > 0)
      this.notes.assume(
        `Conductors: named ones on ${counted(matched.length, 'line')} get the temperature limit, ${limitRange(matched)}, at which static ampacity equals the rating.`,
      );
    if (unrated.length > 0)
      this.notes.assume(
        `Conductors: lines with no fixed rating (${ids(unrated)}) are limited to ${limitRange(unrated)} (max_temperature_c in --lines).`,
      );
    if (mismatched.length > 0)
      this.notes.warn(
        `the conductors named for ${ids(mismatched)} would not be at ${NAMED_RANGE_C.join(' to ')} °C at the line's rating. They are limited to ${limitRange(mismatched)}, so static and dynamic ratings are not comparable there. Check conductor and bundle`,
      );
  }

  private fit(branch: Branch): boolean {
    const { bundle, maxTemperatureC } = branch;
    const line = {
      kv: this.kv(branch.from),
      ratingMva: constantOf(branch.ratingMva) as number,
      elevationM: this.elevationM(branch),
      bundle,
    };
    const fit = this.fitter.fit(line);
    if (!fit) {
      this.kept.push({
        branch,
        reason: `a rating that no conductor has at ${FITTED_RANGE_C.join(' to ')} °C and its voltage`,
      });
      return false;
    }
    if (maxTemperatureC !== undefined)
      this.notes.warn('a temperature limit on a line with no conductor is replaced by the one that fits its rating');
    const id = this.conductorId(fit.conductor);
    Object.assign(branch, { conductor: id }, fit.bundle > 1 && { bundle: fit.bundle });
    this.setLimits(branch, fit.limitC);
    return true;
  }

  /** The user's own conductor may have a name that is also in the library. */
  private conductorId(conductor: Conductor): string {
    const namesake = this.conductors.get(conductor.id) ?? conductor;
    const isSame =
      namesake.diameterMm === conductor.diameterMm &&
      namesake.resistance20cOhmPerKm === conductor.resistance20cOhmPerKm;
    const id = isSame ? conductor.id : `${conductor.id} (library)`;
    if (!this.conductors.has(id)) this.conductors.set(id, { ...conductor, id });
    return id;
  }

  private describeFits(fitted: readonly Branch[]): void {
    if (fitted.length === 0) return;
    const kinds = [
      ...groupBy(
        fitted,
        ({ conductor, bundle, from }) => `${bundle ? `${bundle} × ` : ''}${conductor} at ${this.kv(from)} kV`,
      ),
    ];
    kinds.sort((a, b) => b[1].length - a[1].length);
    const common = kinds.slice(0, 4).map(([kind, branches]) => `${branches.length} with ${kind}`);
    const rest = kinds.length > 4 ? `, and ${counted(kinds.length - 4, 'other kind')}` : '';
    this.notes.assume(
      `Conductors: guessed from voltage and rating for ${counted(fitted.length, 'line')}: ${common.join(', ')}${rest} (--lines).`,
    );
    const hot = fitted.filter((branch) => branch.emergencyMaxTemperatureC !== undefined);
    const emergency = hot.length > 0 ? ` (in emergencies ${limitRange(hot, 'emergencyMaxTemperatureC')})` : '';
    this.notes.assume(
      `Conductors: their temperature limits, ${limitRange(fitted)}${emergency}, make static ampacity equal each line's rating. Each starts the horizon at its limit.`,
    );
  }

  private describeKept(): void {
    if (this.cappedEmergencies.length > 0)
      this.notes.warn(
        `the emergency ratings of ${ids(this.cappedEmergencies)} would pass ${HOTTEST_EMERGENCY_C} °C. Dynamic ratings stop there, and static ones do not`,
      );
    const reasons = [...groupBy(this.kept, ({ reason }) => reason)].map(
      ([reason, list]) => `${reason}: ${list.length}`,
    );
    if (reasons.length > 0)
      this.notes.assume(
        `Conductors: none, and no change of rating, for ${counted(this.kept.length, 'branch', 'branches')} (${reasons.join('; ')}).`,
      );
  }
}

function limitRange(
  branches: readonly Branch[],
  key: 'maxTemperatureC' | 'emergencyMaxTemperatureC' = 'maxTemperatureC',
): string {
  const limits = branches.map((branch) => Math.round(branch[key] ?? 0)).sort((a, b) => a - b);
  return `${[...new Set([limits[0], limits.at(-1)])].join(' to ')} °C`;
}

export function assignConductors(caseData: Case, assignment: Assignment, notes: Notes): void {
  new ConductorAssigner(caseData, assignment, notes).run();
}
