/** Names that a format can hold: `mend` is applied to each, and those that it changes get out of the others' way. */
export function writableNames(names: readonly string[], mend: (name: string) => string): string[] {
  const mended = names.map(mend);
  const claims = new NameClaims(names.filter((name, index) => name === mended[index]));
  const seen = new Set<string>();
  return names.map((name, index) => {
    const keep = name === mended[index] && !seen.has(name);
    seen.add(name);
    return keep ? name : claims.claim(mended[index]);
  });
}

/** Hands out names that are not yet taken. */
export class NameClaims {
  private readonly taken: Set<string>;
  private serial = 1;

  constructor(taken: Iterable<string>) {
    this.taken = new Set(taken);
  }

  claim(wanted: string): string {
    let name = wanted;
    while (this.taken.has(name)) name = `${wanted}_${++this.serial}`;
    this.taken.add(name);
    return name;
  }
}

/** A model's name on one line. */
export function writableTitle(name: string): string {
  return name.replace(/[\p{Cc}\s]/gu, ' ').trim();
}
