// Replays every outage from every minute. It imports nothing: the flows, IEEE 738 and the integration are written here
// again. It knows lines with one span, and outages of units and branches that leave each part some load.

const at = (series, index) => (Array.isArray(series) ? series[index] : (series ?? 0));
const RADIANS = Math.PI / 180;

/** K per minute, as a function of the minute, the temperature and the flow. */
function heatingOf(source, branch) {
  const wire = source.conductors.find(({ id }) => id === branch.conductor);
  const station = source.stations.find(({ id }) => id === branch.station);
  const { baseKv } = source.buses.find(({ id }) => id === branch.from);
  const [metres, high] = [wire.diameterMm / 1000, branch.elevationM ?? 0];
  const heating = (minute, hot, mva) => {
    const place = minute / station.stepMinutes;
    const whole = Math.max(0, Math.ceil(place) - 1);
    const read = (series) => at(series, whole) + (place - whole) * (at(series, whole + 1) - at(series, whole));
    const [air, angle] = [read(station.airTemperatureC), read(station.windAngleDeg) * RADIANS];
    const film = (hot + air) / 2;
    const density = (1.293 - 1.525e-4 * high + 6.379e-9 * high ** 2) / (1 + 0.00367 * film);
    const viscosity = (1.458e-6 * (film + 273) ** 1.5) / (film + 383.4);
    const reynolds = (metres * density * read(station.windSpeedMPerS)) / viscosity;
    const direction = 1.194 - Math.cos(angle) + 0.194 * Math.cos(2 * angle) + 0.368 * Math.sin(2 * angle);
    const conductivity = 2.424e-2 + 7.477e-5 * film - 4.407e-9 * film ** 2;
    const forced = direction * conductivity * Math.max(1.01 + 1.35 * reynolds ** 0.52, 0.754 * reynolds ** 0.6);
    const convection =
      (hot - air) * Math.max(forced, 3.645 * density ** 0.5 * metres ** 0.75 * Math.abs(hot - air) ** 0.25);
    const radiation = 17.8 * metres * wire.emissivity * (((hot + 273) / 100) ** 4 - ((air + 273) / 100) ** 4);
    const amps = (1000 * mva) / (Math.sqrt(3) * baseKv * (branch.bundle ?? 1));
    const ohmic = (amps ** 2 * wire.resistance20cOhmPerKm * (1 + wire.resistanceCoefficientPerK * (hot - 20))) / 1000;
    const sun = wire.absorptivity * metres * read(station.irradianceWPerM2);
    return (60 * (ohmic + sun - convection - radiation)) / wire.heatCapacityJPerMK;
  };
  const normalC = branch.maxTemperatureC ?? wire.maxTemperatureC;
  return {
    heating,
    limitC: branch.emergencyMaxTemperatureC ?? normalC,
    initialC: branch.initialTemperatureC ?? normalC,
  };
}

/** By bus: the first bus of its part. */
function partsOf({ buses, branches }, outage) {
  const place = new Map(buses.map(({ id }, bus) => [id, bus]));
  let parts = [...buses.keys()];
  for (const { id, from, to } of branches) {
    const ends = [parts[place.get(from)], parts[place.get(to)]];
    if (!outage.branches?.includes(id)) parts = parts.map((part) => (ends.includes(part) ? Math.min(...ends) : part));
  }
  return parts;
}

/** By bus: its load, scaled so that each part takes what its buses have to give. */
function scaledLoadsMw({ buses }, parts, period, givenMw) {
  const [loadMw, supplyMw] = [parts.map(() => 0), parts.map(() => 0)];
  for (const [bus, part] of parts.entries()) {
    loadMw[part] += at(buses[bus].loadMw, period);
    supplyMw[part] += givenMw[bus];
  }
  return parts.map((part, bus) => (at(buses[bus].loadMw, period) * supplyMw[part]) / loadMw[part]);
}

/** By period, then branch: the DC flows with the units held and the loads scaled, by Gaussian elimination. */
function heldDcMva(source, schedule, outage) {
  const place = new Map(source.buses.map(({ id }, bus) => [id, bus]));
  const count = place.size;
  const weights = source.branches.map(({ id, xPu, tap = 1 }) => (outage.branches?.includes(id) ? 0 : 1 / (xPu * tap)));
  const rows = source.buses.map(() => new Float64Array(count + source.periods));
  source.branches.forEach(({ from, to }, branch) => {
    for (const [near, far] of [
      [from, to],
      [to, from],
    ]) {
      rows[place.get(near)][place.get(near)] += weights[branch];
      rows[place.get(near)][place.get(far)] -= weights[branch];
    }
  });
  const parts = partsOf(source, outage);
  for (let period = 0; period < source.periods; period++) {
    const givenMw = parts.map(() => 0);
    source.units.forEach(({ id, bus }, unit) => {
      if (!outage.units?.includes(id)) givenMw[place.get(bus)] += schedule.units[unit].mw[period];
    });
    for (const [bus, mw] of scaledLoadsMw(source, parts, period, givenMw).entries())
      rows[bus][count + period] = givenMw[bus] - mw;
  }
  for (const first of new Set(parts)) rows[first].fill(0)[first] = 1;
  for (const [pivot, own] of rows.entries()) {
    for (const row of rows) {
      const factor = row === own ? 0 : row[pivot] / own[pivot];
      if (factor !== 0) for (let column = pivot; column < row.length; column++) row[column] -= factor * own[column];
    }
  }
  const angle = (id, period) => rows[place.get(id)][count + period] / rows[place.get(id)][place.get(id)];
  return Array.from({ length: source.periods }, (_, period) =>
    source.branches.map(({ from, to }, branch) =>
      Math.abs(weights[branch] * (angle(from, period) - angle(to, period))),
    ),
  );
}

/** By branch: a point's currents. It throws unless the point balances with the units held and the loads scaled. */
function pointMva(source, schedule, outage, { period, voltagePu, angleDeg }) {
  const place = new Map(source.buses.map(({ id }, bus) => [id, bus]));
  const servedMw = source.buses.map(({ shuntMw = 0 }, bus) => -shuntMw * voltagePu[bus] ** 2);
  source.units.forEach(({ id, bus }, unit) => {
    if (!outage.units?.includes(id)) servedMw[place.get(bus)] += schedule.units[unit].mw[period];
  });
  const currents = source.branches.map(({ id, from, to, rPu, xPu, bPu, tap = 1 }) => {
    if (outage.branches?.includes(id)) return 0;
    const ends = [from, to].map((name, end) => {
      const [bus, ratio] = [place.get(name), end === 0 ? tap : 1];
      const [size, turn] = [voltagePu[bus] / ratio, angleDeg[bus] * RADIANS];
      return { bus, ratio, re: size * Math.cos(turn), im: size * Math.sin(turn) };
    });
    const sizes = ends.map((near, end) => {
      const [re, im, square] = [near.re - ends[1 - end].re, near.im - ends[1 - end].im, rPu ** 2 + xPu ** 2];
      const real = (re * rPu + im * xPu) / square - (bPu / 2) * near.im;
      const imaginary = (im * rPu - re * xPu) / square + (bPu / 2) * near.re;
      servedMw[near.bus] -= source.baseMva * (near.re * real + near.im * imaginary);
      return (source.baseMva * Math.hypot(real, imaginary)) / near.ratio;
    });
    return Math.max(...sizes);
  });
  const loadsMw = scaledLoadsMw(source, partsOf(source, outage), period, servedMw);
  if (servedMw.some((mw, bus) => !(Math.abs(mw - loadsMw[bus]) < 0.1)))
    throw new Error(`the point of ${outage.id} in period ${period} does not balance`);
  return currents;
}

/** The base case's flows, then each outage's. Under `ac` they follow from the certificate's voltages. */
function flowsOf(source, { schedule, certificate }) {
  const states = [{ id: null }, ...source.contingencies];
  if (schedule.options.network === 'dc') return states.map((outage) => heldDcMva(source, schedule, outage));
  const flows = states.map(() => []);
  for (const point of certificate) {
    const state = states.findIndex(({ id }) => id === point.contingency);
    if (state === 0 || point.stage === 'immediate')
      flows[state][point.period] = pointMva(source, schedule, states[state], point);
  }
  return flows;
}

/** The line that comes nearest to its limit, or passes it furthest. It leaves out stages that stay `clearK` under it. */
export function hottestStage(source, solution, responseMinutes, clearK = 8) {
  const [base, ...outages] = flowsOf(source, solution);
  const horizon = source.periods * source.periodMinutes;
  if (![base, ...outages].flat(2).every(Number.isFinite)) throw new Error('a flow is not a number');
  let worst = { excessK: -Infinity };
  source.branches.forEach((branch, line) => {
    if (!branch.conductor) return;
    const { heating, limitC, initialC } = heatingOf(source, branch);
    const flowAt = (flows, minute) => flows[Math.floor(minute / source.periodMinutes)][line];
    // Heun's method, in half minutes.
    const minuteLater = (flows, minute, startC) =>
      [minute, minute + 0.5].reduce((nowC, from) => {
        const first = heating(from, nowC, flowAt(flows, minute));
        return nowC + (first + heating(from + 0.5, nowC + first / 2, flowAt(flows, minute))) / 4;
      }, startC);
    const baseC = [initialC];
    for (let minute = 0; minute < horizon; minute++) baseC.push(minuteLater(base, minute, baseC[minute]));
    const harmlessMva = baseC.map((_, minute) => {
      const [idle, loaded] = [0, 1].map((mva) => heating(minute, limitC - clearK, mva));
      return Math.sqrt(Math.max(0, idle / (idle - loaded)));
    });
    // Hotter flows come first, and a stage whose flows a tried one has matched from the same onset is no hotter.
    for (let onset = 0; onset < horizon; onset++) {
      const end = Math.min(horizon, onset + responseMinutes);
      const minutes = Array.from({ length: end - onset }, (_, done) => onset + done);
      const ends = [onset, Math.floor((onset + end) / 2), end - 1];
      const least = Math.min(...minutes.map((minute) => harmlessMva[minute]));
      const loaded = outages.filter((flows) => ends.some((minute) => flowAt(flows, minute) > least));
      const tried = [];
      for (const flows of loaded.sort((a, b) => flowAt(b, onset) - flowAt(a, onset))) {
        if (tried.some((other) => ends.every((minute) => flowAt(other, minute) >= flowAt(flows, minute)))) continue;
        tried.push(flows);
        let nowC = baseC[onset];
        for (const minute of minutes) {
          nowC = minuteLater(flows, minute, nowC);
          if (nowC - limitC <= worst.excessK) continue;
          const contingency = source.contingencies[outages.indexOf(flows)].id;
          worst = { excessK: nowC - limitC, id: branch.id, contingency, onsetMinute: onset, temperatureC: nowC };
        }
      }
    }
  });
  return worst;
}
