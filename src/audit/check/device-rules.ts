import type { Case, Storage } from '../../model/case.ts';
import { inServiceAt, seriesAt } from '../../model/case.ts';
import type { MatchedDecisions } from '../../model/match-decisions.ts';
import { type Findings, figure, Rules, TOLERANCE } from './findings.ts';

type StoragePlan = MatchedDecisions['storage'][number];

function checkStorage(rules: Rules, grid: Case, store: Storage, plan: StoragePlan, period: number): void {
  const [chargeMw, dischargeMw, levelMwh] = [plan.chargeMw[period], plan.dischargeMw[period], plan.levelMwh[period]];
  const charging = chargeMw > TOLERANCE.schedule;
  const discharging = dischargeMw > TOLERANCE.schedule;
  const leastChargeMw = charging ? seriesAt(store.minChargeMw, period) : 0;
  const leastDischargeMw = discharging ? seriesAt(store.minDischargeMw, period) : 0;
  rules.within('charge', chargeMw, leastChargeMw, seriesAt(store.maxChargeMw, period));
  rules.within('discharge', dischargeMw, leastDischargeMw, seriesAt(store.maxDischargeMw, period));
  const simultaneous = Array.isArray(store.simultaneous) ? store.simultaneous[period] : store.simultaneous;
  if (charging && discharging && !simultaneous)
    rules.fail(Math.min(chargeMw, dischargeMw), 'it charges and discharges in one period');

  const beforeMwh = period > 0 ? plan.levelMwh[period - 1] : (store.initialMwh ?? 0);
  const inflowMw =
    chargeMw * seriesAt(store.chargeEfficiency, period, 1) -
    dischargeMw / seriesAt(store.dischargeEfficiency, period, 1);
  const dueMwh = (1 - seriesAt(store.lossFraction, period)) * beforeMwh + (inflowMw * grid.periodMinutes) / 60;
  const driftMwh = Math.abs(levelMwh - dueMwh);
  if (!(driftMwh <= TOLERANCE.schedule))
    rules.fail(driftMwh, `its level is ${figure(levelMwh)} MWh, where its flows give ${figure(dueMwh)} MWh`);
  rules.within('its level', levelMwh, seriesAt(store.minMwh, period), seriesAt(store.maxMwh, period), 'MWh');
  if (period === grid.periods - 1)
    rules.within('its final level', levelMwh, store.finalMinMwh ?? -Infinity, store.finalMaxMwh ?? Infinity, 'MWh');
}

export function checkDevices(findings: Findings, grid: Case, decisions: MatchedDecisions): void {
  for (let period = 0; period < grid.periods; period++) {
    const rules = (noun: string, id: string): Rules => new Rules(findings, 'device', noun, id, period);
    grid.renewables?.forEach(({ id, minMw, maxMw }, index) => {
      const mw = decisions.renewables[index].mw[period];
      rules('renewable', id).within('output', mw, seriesAt(minMw, period), seriesAt(maxMw, period));
    });
    grid.storage?.forEach((store, index) => {
      checkStorage(rules('storage', store.id), grid, store, decisions.storage[index], period);
    });
    grid.flexibleLoads?.forEach(({ id, maxMw }, index) => {
      const mw = decisions.flexibleLoads[index].mw[period];
      rules('flexible load', id).within('the load served', mw, 0, seriesAt(maxMw, period));
    });
    grid.dcLines?.forEach((line, index) => {
      const mw = decisions.dcLines[index].mw[period];
      if (inServiceAt(line, period)) rules('DC line', line.id).within('its flow', mw, line.minMw, line.maxMw);
      else rules('DC line', line.id).within('its flow while out of service', mw, 0, 0);
    });
  }
}

/** Paying a penalty does not make a schedule secure. */
export function checkPenalties(findings: Findings, decisions: MatchedDecisions): void {
  for (const { id, mw } of decisions.unserved)
    mw.forEach((value, period) => {
      if (Math.abs(value) <= TOLERANCE.power) return;
      const what = value < 0 ? `${figure(-value)} MW has nowhere to go` : `${figure(value)} MW of load is not served`;
      new Rules(findings, 'balance', 'bus', id, period).fail(Math.abs(value), what);
    });
  for (const { id, mva } of decisions.overloads)
    mva.forEach((value, period) => {
      if (Math.abs(value) <= TOLERANCE.power) return;
      const what = `the schedule pays for ${figure(value)} MVA over its limit`;
      new Rules(findings, 'rating', 'branch', id, period).fail(Math.abs(value), what);
    });
}
