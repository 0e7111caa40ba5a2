/** A bus, branch or unit with unremarkable values for all that a test leaves out. */
export const bus = (id: string, rest = {}) => ({ id, baseKv: 230, minVoltagePu: 0.9, maxVoltagePu: 1.1, ...rest });

export const branch = (id: string, from: string, to: string, rest = {}) => ({
  id,
  from,
  to,
  rPu: 0,
  xPu: 0.1,
  bPu: 0,
  ...rest,
});

export const unit = (id: string, at: string, pricePerMwh: number, rest = {}) => ({
  id,
  bus: at,
  minMw: 0,
  maxMw: 200,
  cost: { quadratic: 0, linear: pricePerMwh, fixed: 0 },
  minUpHours: 1,
  minDownHours: 1,
  initialHours: 1,
  initialMw: 0,
  ...rest,
});

export const smallCase = (rest) => ({
  format: 'heatline-case/1',
  name: 'small',
  baseMva: 100,
  periods: 1,
  periodMinutes: 60,
  ...rest,
});
