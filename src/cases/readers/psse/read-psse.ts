import type { DcLine, Unit } from '../../../model/case.ts';
import { quote } from '../../../model/input-error.ts';
import { dropSoleArea, NetworkImport } from '../network-import.ts';
import { type Import, nonEmpty } from '../notes.ts';
import type { SourceText } from '../source-text.ts';
import { readTwoTerminalLine, readVscLine, skipMultiTerminalLine } from './dc-lines.ts';
import { addFixedShunt, addLine, addLoad, addSwitchedShunt, readGenerator } from './equipment.ts';
import { FIRST_REVISION, HEADER, LAST_REVISION, type Layouts, layoutsOf } from './layouts.ts';
import { RawNetwork } from './raw-network.ts';
import { RawLines, type RawRecord } from './records.ts';
import { addTransformer } from './transformers.ts';

function readHeader(lines: RawLines, { warnings }: NetworkImport): { baseMva: number; revision: number } {
  const header = lines.next(HEADER);
  if (header.code('IC', [0, 1], 0) === 1)
    warnings.add('The file is marked as changes to another case (IC is 1), and was read as a whole case');
  // Version 30 may name itself only in a comment.
  const revision = header.number('REV', 0) || Number(/PSS.{0,4}E-(\d+)/i.exec(header.comment)?.[1] ?? 0);
  if (!Number.isInteger(revision) || revision < FIRST_REVISION || revision > LAST_REVISION) {
    const found = revision === 0 ? 'the file names no format version' : `unknown format version ${revision}`;
    throw header.error('REV', `${found}: save it as PSS/E RAW version ${FIRST_REVISION} to ${LAST_REVISION}`);
  }
  const baseMva = header.number('SBASE', 100);
  if (baseMva <= 0) throw header.error('SBASE', `must be above 0, but is ${baseMva}`);
  lines.title();
  lines.title();
  // Solver settings, which begin with a keyword, may stand before the buses.
  if (revision >= 34 && !/^[1-9]/.test(lines.peek()?.values[0] ?? '')) Array.from(lines.section('system-wide', []));
  return { baseMva, revision };
}

function checkFactsDevice(record: RawRecord, { result }: RawNetwork): void {
  if (record.number('MODE', 1) === 0) return;
  if (record.number('J', 0) !== 0) throw record.error('J', 'FACTS devices in series with a line are not supported');
  result.warnings.add('Shunt FACTS devices are not modelled, and were left out', quote(record.text('NAME')));
}

/** Everything after the transformers. Many files stop early here. */
function readLaterSections(lines: RawLines, revision: number, layouts: Layouts, network: RawNetwork): DcLine[] {
  const each = <T>(title: string, names: readonly string[], read: (record: RawRecord) => T): T[] =>
    Array.from(lines.section(title, names, true), read);
  const skip = (title: string): unknown => each(title, [], () => undefined);
  const refuse = (title: string): unknown =>
    each(title, [title], (record) => {
      throw record.error(title, 'not supported: replace it with a load or a generator');
    });
  const readSwitchedShunts = (): unknown =>
    each('switched shunt', layouts.switchedShunt, (record) => addSwitchedShunt(record, network));

  skip('area');
  const dcLines = [
    ...each('two-terminal DC', layouts.twoTerminalDc, (head) => readTwoTerminalLine(head, lines, layouts, network)),
    ...each('VSC DC', layouts.vscDc, (head) => readVscLine(head, lines, layouts, network)),
  ];
  if (revision < 31) readSwitchedShunts();
  skip('impedance correction');
  each('multi-terminal DC', layouts.multiTerminalDc, (head) => skipMultiTerminalLine(head, lines, network));
  each('multi-section line', [], () =>
    network.result.warnings.add('Multi-section lines are not grouped, so each section is a branch of its own'),
  );
  for (const title of ['zone', 'inter-area transfer', 'owner']) skip(title);
  each('FACTS', layouts.facts, (record) => checkFactsDevice(record, network));
  if (revision >= 31) readSwitchedShunts();
  refuse('GNE device');
  refuse('induction machine');
  if (!lines.section('substation', [], true).next().done) {
    network.result.warnings.add('Nodes and breakers within substations are not read, so each bus is whole');
  }
  return dcLines.filter((line) => line !== undefined);
}

/** Reads a PSS/E RAW file as one period with every unit in service held on. The format has no costs. */
export function readPsse(source: SourceText): Import {
  const result = new NetworkImport(source);
  const lines = new RawLines(source);
  const { baseMva, revision } = readHeader(lines, result);
  const layouts = layoutsOf(revision);
  const network = new RawNetwork(result, baseMva);
  const units: (Unit | undefined)[] = [];

  for (const record of lines.section('bus', layouts.bus)) network.addBus(record);
  for (const record of lines.section('load', layouts.load)) addLoad(record, network);
  if (revision >= 31)
    for (const record of lines.section('fixed shunt', layouts.fixedShunt)) addFixedShunt(record, network);
  for (const record of lines.section('generator', layouts.generator)) units.push(readGenerator(record, network));
  for (const record of lines.section('branch', layouts.branch)) addLine(record, network, false);
  // Some programs write version 34 without this section, and their heading says so.
  if (revision >= 34 && !/BEGIN TRANSFORMER/i.test(lines.lastHeading)) {
    for (const record of lines.section('switching device', layouts.switchingDevice)) addLine(record, network, true);
  }
  for (const head of lines.section('transformer', layouts.transformer)) addTransformer(head, lines, layouts, network);
  const dcLines = nonEmpty(readLaterSections(lines, revision, layouts, network));

  const { buses, branches } = network;
  dropSoleArea(buses);
  const inService = units.filter((unit) => unit !== undefined);
  return result.finish(
    { source: `PSS/E RAW ${revision} file`, baseMva, buses, branches, units: inService, dcLines },
    true,
  );
}
