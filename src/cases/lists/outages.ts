// What a list's entries become in the case.

import type { Case, Contingency } from '../../model/case.ts';
import { OUTAGE_KEYS } from '../../model/contingencies.ts';
import { InputError } from '../../model/input-error.ts';
import { groupBy } from '../../model/lists.ts';
import { counted, listed, type Notes } from '../assembly/notes.ts';
import { MAX_LIST_LENGTH } from '../schema/check-shape.ts';
import type { Element, Refuse } from './elements.ts';

const LONGEST_LABEL = 180;
/** A short line can name a whole region. */
export const MAX_LISTED_ELEMENTS = 1_000_000;

export interface Outage {
  readonly id: string;
  readonly elements: Element[];
  redispatch?: boolean;
  /** Why it cannot be modelled, as the end of "It ...". */
  reason?: string;
}

export class OutageList {
  readonly #outages: Outage[] = [];
  readonly #uses = new Map<string, number>();
  readonly #repeated: string[] = [];
  #elements = 0;

  /** Starts an outage. One whose label is taken is numbered. */
  open(label: string, refuse: Refuse): Outage {
    if (label === '' || label.length > LONGEST_LABEL || /\p{Cc}/u.test(label))
      refuse(`an outage needs a printable label of up to ${LONGEST_LABEL} characters`);
    if (this.#outages.length >= MAX_LIST_LENGTH)
      refuse(`the list has more than the limit of ${MAX_LIST_LENGTH} outages`);
    let id = label;
    while (this.#uses.has(id)) {
      const uses = (this.#uses.get(label) ?? 1) + 1;
      this.#uses.set(label, uses);
      id = `${label}#${uses}`;
    }
    if (id !== label) this.#repeated.push(id);
    this.#uses.set(id, 1);
    const outage = { id, elements: [] };
    this.#outages.push(outage);
    return outage;
  }

  add(outage: Outage, elements: readonly Element[], refuse: Refuse): void {
    this.#elements += elements.length;
    if (this.#elements > MAX_LISTED_ELEMENTS)
      refuse(`the list takes out more than the limit of ${MAX_LISTED_ELEMENTS} elements in all`);
    for (const element of elements) outage.elements.push(element);
  }

  /** Takes the place of the case's own outages. */
  store(caseData: Case, fileName: string, notes: Notes): void {
    if (this.#outages.length === 0)
      throw new InputError(`${fileName}: the list has no outage. For none, give --contingencies none`);
    const ids = (outages: readonly Outage[]): string => listed(outages.map(({ id }) => id));
    const modelled = this.#outages.filter(({ reason }) => reason === undefined);
    const idle = modelled.filter(({ elements }) => elements.length === 0);
    const unmodelled = this.#outages.flatMap(({ id, reason }) =>
      reason === undefined ? [] : [{ id, reason: `It ${reason}.` }],
    );
    caseData.contingencies = modelled.filter(({ elements }) => elements.length > 0).map(contingencyOf);
    if (unmodelled.length > 0) caseData.unmodelledContingencies = unmodelled;
    else delete caseData.unmodelledContingencies;

    notes.assume(
      `Outages: ${caseData.contingencies.length} from ${fileName}. A part that one cuts off goes dead unless it can supply its load (--islands).`,
    );
    if (idle.length > 0)
      notes.assume(
        `Outages: ${counted(idle.length, 'takes', 'take')} out nothing that is in service, so the base case covers ${ids(idle)}.`,
      );
    if (this.#repeated.length > 0)
      notes.warn(`${fileName}: outages that repeat a label were numbered: ${listed(this.#repeated)}`);
    for (const [reason, outages] of groupBy(this.#outages, (outage) => outage.reason ?? ''))
      if (reason)
        notes.warn(`${fileName}: an outage that ${reason} cannot be modelled, and is not checked: ${ids(outages)}`);
  }
}

function contingencyOf({ id, elements, redispatch }: Outage): Contingency {
  const contingency: Contingency = { id };
  for (const key of OUTAGE_KEYS) {
    const ids = new Set(elements.filter((element) => element.key === key).map((element) => element.id));
    if (ids.size > 0) contingency[key] = [...ids];
  }
  return { ...contingency, islands: 'trip', ...(redispatch === false && { redispatch }) };
}
