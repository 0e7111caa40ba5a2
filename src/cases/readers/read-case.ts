import { checkCase } from '../schema/check-case.ts';
import { isRecord } from '../schema/fault.ts';
import { parseJson, withJsonPlaces } from './json-document.ts';
import { readMatpower } from './matpower/read-matpower.ts';
import type { Import } from './notes.ts';
import { readPglibUc } from './pglib-uc.ts';
import { readPsse } from './psse/read-psse.ts';
import { SourceText } from './source-text.ts';
import { readUnitCommitmentJl } from './unitcommitment-jl/read-unitcommitment-jl.ts';

const MAX_CASE_CHARACTERS = 128 * 2 ** 20;

/** A heading for editors, or the change code and the base MVA. */
const PSSE_SIGN = /^(?:@!|[01][ \t]*[, \t][ \t]*\d)/;
const MATPOWER_SIGN = /^[ \t]*(?:function\b|\w+\.(?:baseMVA|bus|version)[ \t]*=)/m;

function readJson(source: SourceText): Import {
  const data = parseJson(source);
  return withJsonPlaces(source, data, () => {
    if (isRecord(data) && !('format' in data)) {
      if (isRecord(data.network) && 'caseid' in data.network) {
        throw source.error(undefined, 'PSS/E RAWX is not supported: save the case as RAW version 30 to 35');
      }
      if ('thermal_generators' in data || 'time_periods' in data) {
        return readPglibUc(data, source.stem);
      }
      if ('Parameters' in data || ('Buses' in data && 'Generators' in data)) {
        return readUnitCommitmentJl(data, source.stem);
      }
    }
    return { case: checkCase(data), warnings: [], needsCosts: false };
  });
}

/** Reads a case, network or instance file. Its content tells the format, and its name serves only messages. */
export function readCaseText(text: string, fileName: string): Import {
  const source = new SourceText(text, fileName);
  if (text.length > MAX_CASE_CHARACTERS)
    throw source.error(undefined, `is longer than the limit of ${MAX_CASE_CHARACTERS} characters`);
  const content = source.text.trimStart();
  const first = content.charAt(0);
  if (first === '') throw source.error(undefined, 'the file is empty');
  if (/^MATLAB \d\.\d MAT-file/.test(content)) {
    throw source.error(undefined, 'this is a binary MAT-file: write it as a .m file with savecase');
  }
  if (first === '{') return readJson(source);
  if (PSSE_SIGN.test(content.slice(0, 100))) return readPsse(source);
  if (MATPOWER_SIGN.test(source.text)) return readMatpower(source);
  if (first === '[' || first === '/' || /\.json(\.gz)?$/i.test(fileName)) return readJson(source);
  const formats = 'a Heatline case, MATPOWER .m, PSS/E RAW 30 to 35, PGLib-UC JSON or UnitCommitment.jl JSON';
  throw source.error(undefined, `unknown format: expected ${formats}`);
}
