import * as z from 'zod/mini';
import type { Series } from '../../../model/case.ts';
import { MAX_PERIODS } from '../../schema/shape.ts';
import { type JsonFields, NUMBER } from '../json-fields.ts';

export const FLAGS = z.union([z.boolean(), z.array(z.boolean())]);

/** The format gives every cost and penalty per time step, where a case gives it per hour. */
export class Horizon {
  readonly periods: number;
  readonly periodMinutes: number;
  readonly periodsPerHour: number;

  constructor(parameters: JsonFields) {
    this.periodMinutes = parameters.optional('Time step (min)', NUMBER) ?? 60;
    this.periodsPerHour = 60 / this.periodMinutes;
    if (this.periodMinutes < 1 || !Number.isInteger(this.periodsPerHour)) {
      throw parameters.fault('Time step (min)', `must divide 60, but is ${this.periodMinutes}`);
    }
    const [key = 'Time horizon (h)', second] = ['Time horizon (min)', 'Time horizon (h)', 'Time (h)'].filter((name) =>
      parameters.has(name),
    );
    if (second) throw parameters.fault(second, `the horizon is given twice, here and in "${key}"`);
    const minutes = parameters.required(key, NUMBER) * (key.endsWith('(h)') ? 60 : 1);
    this.periods = minutes / this.periodMinutes;
    if (!Number.isInteger(this.periods) || this.periods < 1 || this.periods > MAX_PERIODS) {
      throw parameters.fault(
        key,
        `must make a whole number of time steps from 1 to ${MAX_PERIODS}, but makes ${this.periods}`,
      );
    }
  }

  perHour(perStep: Series): Series {
    return typeof perStep === 'number'
      ? perStep * this.periodsPerHour
      : perStep.map((value) => value * this.periodsPerHour);
  }

  /** For series that the reader itself looks into. The case's checks cover the rest. */
  checkLength<T>(fields: JsonFields, key: string, series: T): T {
    if (!Array.isArray(series) || series.length === this.periods) return series;
    throw fields.fault(key, `has ${series.length} values, but needs ${this.periods}, one for each time step`);
  }
}
