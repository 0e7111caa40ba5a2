// JSON with places: JSON.parse names no line for a value, and lets a repeated key win in silence.
import { printParseErrorCode, visit } from 'jsonc-parser';
import { quote } from '../../model/input-error.ts';
import { describePath, Fault, type Path } from '../schema/fault.ts';
import type { SourceText } from './source-text.ts';

const MAX_JSON_DEPTH = 32;

const SYNTAX_FAULTS: Record<string, string> = {
  InvalidNumberFormat: 'this is not a number',
  PropertyNameExpected: 'expected a key in double quotes (is there a comma too many?)',
  ValueExpected: 'expected a value (is there a comma too many?)',
  ColonExpected: 'expected a colon',
  CommaExpected: 'expected a comma',
  CloseBraceExpected: 'expected "}"',
  CloseBracketExpected: 'expected "]"',
  EndOfFileExpected: 'there is more text after the end',
  InvalidCommentToken: 'JSON has no comments',
  UnexpectedEndOfComment: 'JSON has no comments',
  UnexpectedEndOfString: 'a closing quote is missing',
  UnexpectedEndOfNumber: 'this number is cut short',
  InvalidUnicode: 'a \\u escape needs four hexadecimal digits',
  InvalidEscapeCharacter: 'unknown escape: write a backslash as \\\\',
  InvalidCharacter: 'text must not hold a tab or another control character',
};

export function parseJson(source: SourceText): unknown {
  const { text } = source;
  const open: (Set<string> | undefined)[] = [];
  const enter = (offset: number, keys?: Set<string>): void => {
    if (open.push(keys) <= MAX_JSON_DEPTH) return;
    throw source.error(offset, `the JSON is nested deeper than the limit of ${MAX_JSON_DEPTH} levels`);
  };
  const leave = (): void => void open.pop();
  visit(
    text,
    {
      onObjectBegin: (offset) => enter(offset, new Set()),
      onArrayBegin: (offset) => enter(offset),
      onObjectEnd: leave,
      onArrayEnd: leave,
      onObjectProperty: (key, offset) => {
        if (open.at(-1)?.has(key)) throw source.error(offset, `the key ${quote(key)} appears twice in this object`);
        open.at(-1)?.add(key);
      },
      onError: (code, offset, length) => {
        const cause =
          SYNTAX_FAULTS[printParseErrorCode(code)] ?? `unexpected ${quote(text.slice(offset, offset + length))}`;
        throw source.error(offset, `malformed JSON: ${offset >= text.length ? 'the file ends too early' : cause}`);
      },
    },
    { disallowComments: true },
  );
  return JSON.parse(text);
}

/** Where the key or list entry at this path begins. For a missing one, where its nearest parent does. */
function offsetOf(text: string, path: Path): number | undefined {
  let found: number | undefined;
  /** For each open object or list: the index of its current entry, and whether that entry is on the path. */
  const open: { index: number; isList: boolean; onPath: boolean }[] = [];
  const step = (key: string | number, offset: number): void => {
    const depth = open.length - 1;
    open[depth].onPath = key === path[depth] && (depth === 0 || open[depth - 1].onPath);
    if (open[depth].onPath) found = offset;
  };
  const value = (offset: number): void => {
    const parent = open.at(-1);
    if (!parent) found = offset;
    else if (parent.isList) step(parent.index++, offset);
  };
  const enter = (offset: number, isList: boolean): void => {
    value(offset);
    open.push({ index: 0, isList, onPath: false });
  };
  visit(text, {
    onObjectBegin: (offset) => enter(offset, false),
    onArrayBegin: (offset) => enter(offset, true),
    onObjectEnd: () => void open.pop(),
    onArrayEnd: () => void open.pop(),
    onObjectProperty: step,
    onLiteralValue: (_, offset) => value(offset),
  });
  return found;
}

/** Runs `read`, and gives any Fault that it throws its line and column in the text of `data`. */
export function withJsonPlaces<T>(source: SourceText, data: unknown, read: () => T): T {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof Fault)) throw error;
    const cause = [describePath(data, error.path), error.message].filter(Boolean).join(': ');
    throw source.error(offsetOf(source.text, error.path), cause);
  }
}
