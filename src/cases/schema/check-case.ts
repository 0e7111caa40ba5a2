import type { Case } from '../../model/case.ts';
import { checkShape } from './check-shape.ts';
import { checkConsistency } from './consistency.ts';
import { describeValue, Fault, isRecord } from './fault.ts';
import { CASE_FORMAT, caseShape } from './shape.ts';
import { fillWindAngle } from './weather-rules.ts';

/** First, since the keys of another version or another kind of file would only mislead. */
function checkFormat(data: unknown): void {
  if (!isRecord(data)) throw new Fault([], `a case must be a JSON object, but this is ${describeValue(data)}`);
  const { format } = data;
  if (format === undefined || format === CASE_FORMAT) return;
  const kind = typeof format === 'string' && format.startsWith('heatline-case/') ? 'format version' : 'format';
  throw new Fault(
    ['format'],
    `unknown ${kind}: found ${describeValue(format)}, but this release reads "${CASE_FORMAT}"`,
  );
}

/** A checked copy of the data. Throws a Fault. */
export function checkCase(data: unknown): Case {
  checkFormat(data);
  const { $schema: _forEditors, ...shaped } = checkShape(caseShape, data);
  shaped.stations?.forEach(fillWindAngle);
  const caseData = shaped as Case;
  checkConsistency(caseData);
  return caseData;
}
