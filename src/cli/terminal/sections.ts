import type { TextTable } from '../wording/tables.ts';
import { safeText, table } from './text.ts';

const PARAGRAPH_WIDTH = 100;

/** A sentence or two, broken between words. */
export function paragraph(text: string): string[] {
  const lines: string[] = [];
  for (const word of safeText(text).split(' ')) {
    const last = lines.at(-1);
    if (last === undefined || last.length + word.length >= PARAGRAPH_WIDTH) lines.push(word);
    else lines[lines.length - 1] = `${last} ${word}`;
  }
  return lines;
}

/** A titled table of the first rows, or nothing where it has none. */
export function tableSection({ title, note, columns, rows }: TextTable, mostRows: number): string[] {
  if (rows.length === 0) return [];
  const rest = rows.length > mostRows ? [`  and ${rows.length - mostRows} more`] : [];
  return [note ? `${title}. ${note}` : title, ...table(columns, rows.slice(0, mostRows)), ...rest];
}

/** The sections that have anything in them, with an empty line between. */
export function joinSections(sections: readonly (readonly string[])[]): string[] {
  return sections.filter((lines) => lines.length > 0).flatMap((lines, at) => (at === 0 ? lines : ['', ...lines]));
}
