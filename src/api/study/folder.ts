import { mkdirSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { onFile } from '../../cases/files/system-error.ts';
import { writeFileWhole } from '../../cases/files/write-file.ts';
import { digest } from '../../studies/rolling/calendar.ts';
import type { Store } from '../../studies/rolling/stored-day.ts';

/** One JSON file for each entry, with a checksum by which a file that was edited or cut short counts as missing. */
export class StudyFolder implements Store {
  private readonly path: string;

  /** With no path it is a temporary folder, so that the days never pile up in memory. */
  constructor(private readonly given: string | undefined) {
    this.path = given ?? onFile(tmpdir(), 'write', () => mkdtempSync(join(tmpdir(), 'heatline-study-')));
    onFile(this.path, 'write', () => mkdirSync(this.path, { recursive: true }));
  }

  read(name: string): unknown {
    try {
      const { checksum, ...value } = JSON.parse(readFileSync(join(this.path, `${name}.json`), 'utf8'));
      return checksum === digest(value) ? value : undefined;
    } catch {
      return undefined;
    }
  }

  write(name: string, value: object): void {
    const file = join(this.path, `${name}.json`);
    onFile(file, 'write', () => mkdirSync(dirname(file), { recursive: true }));
    writeFileWhole(file, `${JSON.stringify({ ...value, checksum: digest(value) })}\n`);
  }

  close(): void {
    if (this.given === undefined) rmSync(this.path, { recursive: true, force: true });
  }
}
