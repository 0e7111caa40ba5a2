import { ModelError, quote } from '../model-error.ts';
import { describe, type Place } from './checks.ts';
import type { Key } from './types.ts';

/** The names of a model's variables or of its constraints. It only grows, so a solution can share it with its model. */
export class Names {
  private readonly list: (string | undefined)[];
  /** Built at the first look-up: a model that is used by index never pays for it. */
  private indexByName: Map<string | undefined, number> | undefined;

  constructor(
    private readonly kind: 'variable' | 'constraint',
    list: readonly (string | undefined)[] = [],
  ) {
    this.list = [...list];
  }

  get count(): number {
    return this.list.length;
  }

  add(name: string | undefined): number {
    if (name !== undefined) {
      if (typeof name !== 'string') throw new ModelError(`a ${this.kind}'s name must be text, not ${describe(name)}`);
      if (this.lookUp().has(name)) throw new ModelError(`there is already a ${this.kind} ${quote(name)}`);
      this.lookUp().set(name, this.count);
    }
    return this.list.push(name) - 1;
  }

  /** Finds a key among the first `count`. */
  index(key: Key, count: number = this.count, user?: Place): number {
    const index = typeof key === 'string' ? this.lookUp().get(key) : key;
    if (index !== undefined && Number.isInteger(index) && index >= 0 && index < count) return index;
    throw new ModelError(
      `there is no ${typeof key === 'string' ? this.label(key) : `${this.kind} ${key}`}${user ? ` (used in ${user()})` : ''}`,
    );
  }

  name(index: number): string | undefined {
    return this.list[index];
  }

  /** For messages. */
  label(key: Key): string {
    const name = typeof key === 'string' ? key : this.list[key];
    return `${this.kind} ${name === undefined ? key : quote(name)}`;
  }

  without(removed: ReadonlySet<number>): Names {
    return new Names(
      this.kind,
      this.list.filter((_, index) => !removed.has(index)),
    );
  }

  /** A name for each, as a file needs. */
  complete(prefix: string): string[] {
    return this.list.map((name, index) => name ?? `${prefix}${index}`);
  }

  private lookUp(): Map<string | undefined, number> {
    this.indexByName ??= new Map(this.list.map((name, index) => [name, index]));
    return this.indexByName;
  }
}
