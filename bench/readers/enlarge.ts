// Files of each format that hold several copies of one network or instance.
import type { Case } from '../../src/model/case.ts';

/** Above every bus number of the public files. */
const BUS_STRIDE = 100_000;
const BUS_COLUMNS: Record<string, number> = { bus: 1, gen: 1, branch: 2, gencost: 0 };

const copies = <T>(count: number, make: (copy: number) => T[]): T[] =>
  Array.from({ length: count }, (_, copy) => make(copy)).flat();

export function enlargeMatpower(text: string, count: number): string {
  return text.replace(
    /(mpc\.(bus|gen|branch|gencost) = \[\n)(.*?)(?=\];)/gs,
    (_, head: string, table: string, body: string) => {
      const rows = body.trim().split('\n');
      const renumber = (row: string, copy: number): string =>
        row
          .trim()
          .split(/\s+/)
          .map((value, column) => (column < BUS_COLUMNS[table] ? Number(value) + copy * BUS_STRIDE : value))
          .join('\t');
      return `${head}${copies(count, (copy) => rows.map((row) => renumber(row, copy))).join('\n')}\n`;
    },
  );
}

/** Every branch is written as a line, which is enough to time the reader. */
export function asRaw({ buses, units, branches, baseMva }: Case): string {
  const sections = [
    buses.map((bus) => `${bus.id},'BUS ${bus.id}',${bus.baseKv},2,1,1,1,${bus.voltagePu},${bus.angleDeg ?? 0}`),
    buses.map((bus) => `${bus.id},'1',1,1,1,${bus.loadMw ?? 0},${bus.loadMvar ?? 0},0,0,0,0`),
    [],
    units.map(
      (unit) =>
        `${unit.bus},'${unit.id}',0,0,${unit.maxMvar},${unit.minMvar},1,0,100,0,1,0,0,1,1,100,${unit.maxMw},${unit.minMw}`,
    ),
    branches.map(
      (line) =>
        `${line.from},${line.to},'${line.id}',${line.rPu},${line.xPu},${line.bPu},${line.ratingMva ?? 0},0,0,0,0,0,0,1`,
    ),
  ];
  return [`0,${baseMva},33`, '', '', ...sections.flatMap((rows) => [...rows, '0']), 'Q'].join('\n');
}

/** Copies the entries of these sections. Each name, and each mention of one, takes the copy's number. */
export function enlargeInstance(text: string, sections: string[], count: number): string {
  const data = JSON.parse(text);
  const names = new Set(sections.flatMap((section) => Object.keys(data[section])));
  for (const section of sections) {
    const original = JSON.stringify(data[section]);
    const renamed = (copy: number): [string, unknown][] =>
      Object.entries(
        JSON.parse(original.replace(/"([^"]*)"/g, (quoted, name) => (names.has(name) ? `"${name}.${copy}"` : quoted))),
      );
    data[section] = Object.fromEntries(copies(count, renamed));
  }
  return JSON.stringify(data);
}
