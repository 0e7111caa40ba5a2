import { quote } from '../../model/input-error.ts';

const LONGEST_WORD = 60;

/** Edits from one word to the other, where swapping two neighbours counts as one. */
function editDistance(a: string, b: string): number {
  let twoBack: number[] = [];
  let previous = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      row[j] = Math.min(previous[j] + 1, row[j - 1] + 1, previous[j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1));
      if (i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1]) {
        row[j] = Math.min(row[j], twoBack[j - 2] + 1);
      }
    }
    [twoBack, previous] = [previous, row];
  }
  return previous[b.length];
}

const plain = (word: string): string => word.toLowerCase().replace(/[\s_-]/g, '');

/** The known word that the user most likely meant. A key that lacks only its unit counts as near. */
export function nearestWord(word: string, known: Iterable<string>): string | undefined {
  if (word.length > LONGEST_WORD) return undefined;
  const typed = plain(word);
  let nearest: string | undefined;
  let leastDistance = Math.floor(typed.length / 3) + 1;
  for (const candidate of known) {
    if (candidate.length > LONGEST_WORD) continue;
    const meant = plain(candidate);
    const lacksUnit = typed.length >= 3 && meant !== typed && meant.startsWith(typed);
    const distance = lacksUnit ? 1 + meant.length / 1000 : editDistance(typed, meant);
    if (distance < leastDistance) [nearest, leastDistance] = [candidate, distance];
  }
  return nearest;
}

/** A sentence to append to a message, or nothing. */
export function didYouMean(word: string, known: Iterable<string>): string {
  const nearest = nearestWord(word, known);
  return nearest === undefined ? '' : `. Did you mean ${quote(nearest)}?`;
}
