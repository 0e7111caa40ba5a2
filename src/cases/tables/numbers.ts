// Numbers as people type them: decimal commas, grouped thousands, a typographic minus.
import type { DecimalMark } from '../load-options.ts';

const LONGEST_NUMBER = 64;
const PLAIN = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;
const GROUPED = {
  point: /^[+-]?[1-9]\d{0,2}(,\d{2,3})*,\d{3}(\.\d*)?$/,
  comma: /^[+-]?[1-9]\d{0,2}(\.\d{3})+(,\d*)?$/,
} as const;
const SPACED = /^[+-]?\d{1,3}([\s'’]\d{3})+([.,]\d*)?$/;

/** NaN where the text is no number with this decimal mark. */
export function parseNumber(given: string, mark: DecimalMark): number {
  if (given.length > LONGEST_NUMBER) return Number.NaN;
  let text = given.replace(/^[−–]/, '-').replace(/^\((.*)\)$/, '-$1');
  if (SPACED.test(text)) text = text.replace(/[\s'’]/g, '');
  if (GROUPED[mark].test(text)) text = text.replaceAll(mark === 'point' ? ',' : '.', '');
  if (mark === 'comma') text = text.includes('.') ? '' : text.replace(',', '.');
  const value = PLAIN.test(text) ? Number(text) : Number.NaN;
  return Number.isFinite(value) ? value + 0 : Number.NaN;
}

/** The mark that these texts prove: `1,5` and `1.234,5` do, `1,234` does not. Undefined for none or both. */
export function provenMark(texts: Iterable<string>): DecimalMark | undefined {
  const proven = new Set<DecimalMark>();
  for (const text of texts) {
    if (!/[.,]/.test(text)) continue;
    const withPoint = !Number.isNaN(parseNumber(text, 'point'));
    const withComma = !Number.isNaN(parseNumber(text, 'comma'));
    if (withPoint !== withComma) proven.add(withPoint ? 'point' : 'comma');
  }
  return proven.size === 1 ? [...proven][0] : undefined;
}

/** For header lines, whose numbers are too small to have thousands. */
export function parseSmallNumber(text: string | undefined): number | undefined {
  const value = parseNumber((text ?? '').trim().replace(',', '.'), 'point');
  return Number.isNaN(value) ? undefined : value;
}
