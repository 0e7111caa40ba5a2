import type { Grid, State } from '../../grid.ts';
import { LPAC_SLACK_MW, MIN_COSINE } from '../../tolerances.ts';
import { noLoadAngles } from '../ac/flat-start.ts';
import { fillSupply, witnessOf } from '../ac/least-slack.ts';
import { powerMva } from '../ac/limit-rows.ts';
import { emptySupply, type Operation, StateFlow, type Supply } from '../ac/state-flow.ts';
import { findIslands } from '../islands.ts';
import type { FlowTest } from '../network-model.ts';
import type { PeriodPoint, Witness } from '../state-check.ts';

/** Units first hold a voltage this share of the way from the floor to the ceiling. */
const FIRST_VOLTAGE_SHARE = 0.8;
const VOLTAGE_TOLERANCE_PU = 1e-5;
/** Set-points that put a voltage past a limit are moved back by the excess and this much more. */
const VOLTAGE_MARGIN_PU = 2e-3;
const VOLTAGE_RETRIES = 2;

/** How a state was once run. Null stands for no moves, or for no sag beyond the cosine's own. */
interface Recipe {
  readonly movesMw: Float64Array | null;
  readonly voltagePu: Float64Array;
  readonly angleRad: Float64Array;
  readonly extraSag: Float64Array | null;
}

function plainRecipe(voltagePu: Float64Array, angleRad: Float64Array): Recipe {
  return { movesMw: null, voltagePu, angleRad, extraSag: null };
}

/** By period: the last plain power flow that converged, and the last LP solution. */
export interface Recipes {
  readonly plain: Recipe[];
  readonly optimised: Recipe[];
}

/** Proves a state secure under the linearised AC equations by a power flow, run as the state was run before. */
export class LpacScreen {
  private readonly flow: StateFlow;
  private readonly supply: Supply;
  private readonly flowsMva: Float64Array;
  private readonly first: Recipe;
  /** By state. */
  readonly recipes = new Map<number, Recipes>();

  constructor(private readonly grid: Grid) {
    const { branches, states } = grid;
    this.flow = new StateFlow(grid, 'lpac');
    this.supply = emptySupply(grid);
    this.flowsMva = new Float64Array(branches.count);
    const voltagePu = states[0].minVoltagePu.map(
      (floorPu, bus) => floorPu + FIRST_VOLTAGE_SHARE * (states[0].maxVoltagePu[bus] - floorPu),
    );
    this.first = plainRecipe(
      voltagePu,
      noLoadAngles(grid, this.flow.network.inService, findIslands(grid, []).references),
    );
  }

  private recipesOf({ index }: State): Recipes {
    const recipes = this.recipes.get(index) ?? { plain: [], optimised: [] };
    this.recipes.set(index, recipes);
    return recipes;
  }

  screen(state: State, period: number, point: PeriodPoint, test: FlowTest): Witness | null {
    // With its outputs fixed the base case balances only by chance.
    if (!state.redispatch && state.stage !== 'immediate') return null;
    fillSupply(this.grid, state, period, point, this.supply);
    const { plain, optimised } = this.recipesOf(state);
    const angleRad = (plain[period] ?? plain[period - 1] ?? this.first).angleRad;
    let recipe = plainRecipe((plain[period] ?? this.first).voltagePu, angleRad);
    for (let retry = 0; retry <= VOLTAGE_RETRIES && this.run(state, period, point, recipe); retry++) {
      const shiftPu = this.voltageShiftPu(state);
      const witness = shiftPu === 0 ? this.witnessIfSecure(test) : null;
      plain[period] = plainRecipe(recipe.voltagePu, witness?.angleRad ?? this.flow.angleRad.slice());
      if (witness) return witness;
      if (!shiftPu) break;
      recipe = plainRecipe(
        recipe.voltagePu.map((pu) => pu + shiftPu),
        plain[period].angleRad,
      );
    }
    const known = optimised[period] ?? optimised[period - 1];
    if (!known) return null;
    for (const attempt of [known, { ...(plain[period] ?? known), movesMw: known.movesMw }]) {
      const witness =
        this.run(state, period, point, attempt) && this.voltageShiftPu(state) === 0 && this.witnessIfSecure(test);
      if (witness) return witness;
    }
    return null;
  }

  /** A power flow close to the state's last solution, secure or not, for an LP to start from. The next call overwrites it. */
  startOf(state: State, period: number, point: PeriodPoint): Operation | null {
    const { plain, optimised } = this.recipesOf(state);
    const recipe = optimised[period] ?? plain[period] ?? this.first;
    fillSupply(this.grid, state, period, point, this.supply);
    return this.run(state, period, point, recipe) ? this.flow : null;
  }

  remember(state: State, period: number, point: PeriodPoint, { unitMw, voltagePu, angleRad, cosine }: Witness): void {
    if (!unitMw || !voltagePu || !angleRad || !cosine) return;
    const extraSag = cosine.map((relaxed, branch) => Math.max(0, this.cosineOf(angleRad, branch) - relaxed));
    this.recipesOf(state).optimised[period] = {
      movesMw: unitMw.map((mw, unit) => mw - point.mw[unit]),
      voltagePu,
      angleRad,
      extraSag,
    };
  }

  private cosineOf(angleRad: Float64Array, branch: number): number {
    const { from, to, shiftRad } = this.grid.branches;
    return Math.cos(angleRad[from[branch]] - angleRad[to[branch]] - shiftRad[branch]);
  }

  private run(
    state: State,
    period: number,
    point: PeriodPoint,
    { movesMw, voltagePu, angleRad, extraSag }: Recipe,
  ): boolean {
    const { cosineSag } = this.flow.network;
    if (extraSag) cosineSag.set(extraSag);
    else cosineSag.fill(0);
    const unitMw = movesMw ? movesMw.map((mw, unit) => point.mw[unit] + mw) : point.mw;
    return this.flow.solve(state, period, this.supply, { unitMw, voltagePu, angleRad });
  }

  /** How far all set-points should move to bring the voltages in: 0 if they are, NaN if no one move can. */
  private voltageShiftPu(state: State): number {
    const { leastPu, mostPu } = this.flow.voltageRoomPu(state);
    if (leastPu <= VOLTAGE_TOLERANCE_PU && mostPu >= -VOLTAGE_TOLERANCE_PU) return 0;
    if (!(leastPu < mostPu)) return Number.NaN;
    return mostPu < 0 ? mostPu - VOLTAGE_MARGIN_PU : leastPu + VOLTAGE_MARGIN_PU;
  }

  private witnessIfSecure(test: FlowTest): Witness | null {
    const { flow, flowsMva, grid } = this;
    const { network } = flow;
    if (!(flow.shortfallMw <= LPAC_SLACK_MW)) return null;
    const cosine = new Float64Array(flowsMva.length).fill(1);
    for (let branch = 0; branch < flowsMva.length; branch++) {
      flowsMva[branch] = powerMva(grid, network, branch);
      if (!network.inService[branch]) continue;
      cosine[branch] = this.cosineOf(flow.angleRad, branch) - network.cosineSag[branch];
      if (cosine[branch] < MIN_COSINE) return null;
    }
    return test(flowsMva) ? witnessOf(flow, null, cosine) : null;
  }
}
