type Cell = string | number;

/** A Markdown table that also reads well in a terminal. The first column is set left and the others right. */
export function markdownTable(header: readonly string[], rows: readonly (readonly Cell[])[]): string {
  const texts = [header, ...rows].map((row) => header.map((_, at) => String(row[at] ?? '').replaceAll('|', '\\|')));
  const widths = header.map((_, at) => Math.max(3, ...texts.map((row) => row[at].length)));
  const rule = widths.map((width, at) => (at === 0 ? '-'.repeat(width) : `${'-'.repeat(width - 1)}:`));
  const line = (row: readonly string[]): string =>
    `| ${row.map((text, at) => (at === 0 ? text.padEnd(widths[at]) : text.padStart(widths[at]))).join(' | ')} |`;
  return [texts[0], rule, ...texts.slice(1)].map(line).join('\n');
}

/** Three significant digits, without an exponent for everyday sizes. */
export function threeDigits(value: number): string {
  return value >= 1000 ? value.toFixed(0) : value.toPrecision(3);
}
