// A RAW file gives a DC line's schedule and not its capacity, so the line is held there.
import type { DcLine } from '../../../model/case.ts';
import { quote } from '../../../model/input-error.ts';
import { nonZero } from '../notes.ts';
import type { Layouts } from './layouts.ts';
import type { RawBus, RawNetwork } from './raw-network.ts';
import type { RawLines, RawRecord } from './records.ts';

const [BLOCKED, POWER_CONTROL, CURRENT_CONTROL] = [0, 1, 2];
const [HOLDS_DC_VOLTAGE, HOLDS_POWER] = [1, 2];

interface Schedule {
  from: RawBus | undefined;
  to: RawBus | undefined;
  /** Positive where it is measured at the sending end, negative at the receiving end. */
  mw: number;
  kv: number;
}

function scheduledLine(head: RawRecord, schedule: Schedule | undefined, network: RawNetwork): DcLine | undefined {
  const { result } = network;
  const id = head.text('NAME');
  if (!schedule?.from || !schedule.to) {
    result.leaveOut('dcLines', id, quote(id));
    return undefined;
  }
  const { from, to, mw, kv } = schedule;
  if (kv <= 0) throw head.error('NAME', 'the DC voltage of this line must be above 0');
  result.assumptions.add('DC lines are held at their schedule, and lose I²R at their scheduled voltage', quote(id));
  result.warnings.add('The losses, reactive power and voltage control of DC converters are not modelled', quote(id));
  const lossMw = (mw / kv) ** 2 * head.number('RDC', 0);
  if (lossMw < 0 || lossMw > Math.abs(mw)) {
    const loss = Number(lossMw.toPrecision(6));
    throw head.error('RDC', `a link of ${Math.abs(mw)} MW cannot lose ${loss} MW. Check its ohms and its ${kv} kV`);
  }
  const sentMw = mw >= 0 ? mw : lossMw - mw;
  const line = {
    id: network.uniqueId('DC line', id),
    from: from.bus.id,
    to: to.bus.id,
    minMw: sentMw,
    maxMw: sentMw,
    lossMw: nonZero(lossMw),
  };
  return result.element<DcLine>(line, () => head.offset('NAME'));
}

export function readTwoTerminalLine(
  head: RawRecord,
  lines: RawLines,
  layouts: Layouts,
  network: RawNetwork,
): DcLine | undefined {
  const from = network.busAt(lines.next(layouts.converter), 'IP');
  const to = network.busAt(lines.next(layouts.converter), 'IP');
  const mode = head.code('MDC', [BLOCKED, POWER_CONTROL, CURRENT_CONTROL], BLOCKED);
  if (mode === BLOCKED) return scheduledLine(head, undefined, network);
  const [setting, kv] = [head.number('SETVL'), head.number('VSCHD')];
  // The scheduled voltage is the inverter's, so amperes give the power that arrives.
  const mw = mode === POWER_CONTROL ? setting : (-Math.abs(setting) * kv) / 1000;
  return scheduledLine(head, { from, to, mw, kv }, network);
}

export function readVscLine(
  head: RawRecord,
  lines: RawLines,
  layouts: Layouts,
  network: RawNetwork,
): DcLine | undefined {
  const converters = [lines.next(layouts.vscConverter), lines.next(layouts.vscConverter)];
  const types = converters.map((converter) =>
    converter.code('TYPE', [BLOCKED, HOLDS_DC_VOLTAGE, HOLDS_POWER], BLOCKED),
  );
  if (head.number('MDC', 1) === BLOCKED || types.includes(BLOCKED)) return scheduledLine(head, undefined, network);
  if (types[0] === types[1])
    throw converters[1].error('TYPE', 'one converter must hold the DC voltage, and one the power');
  const [holdsPower, holdsVoltage] = types[0] === HOLDS_POWER ? converters : converters.toReversed();
  const fedMw = holdsPower.number('DCSET');
  const ends = [holdsVoltage, holdsPower].map((converter) => network.busAt(converter, 'IBUS'));
  const [from, to] = fedMw > 0 ? ends : ends.toReversed();
  return scheduledLine(head, { from, to, mw: 0 - fedMw, kv: holdsVoltage.number('DCSET') }, network);
}

export function skipMultiTerminalLine(head: RawRecord, lines: RawLines, { result }: RawNetwork): void {
  if (head.number('MDC', BLOCKED) !== BLOCKED)
    throw head.error('MDC', 'multi-terminal DC lines in service are not supported');
  result.assumptions.add('DC lines out of service were left out', quote(head.text('NAME')));
  const count = head.number('NCONV') + head.number('NDCBS') + head.number('NDCLN');
  for (let line = 0; line < count; line++) lines.next([]);
}
