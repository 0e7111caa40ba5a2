// `npm run studies [-- III IV VI VII VIII]` prints the paper's tables beside ours. docs/paper.md discusses them.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { markdownTable } from '../support/table.ts';
import { tableIII, tableIV, tableVI } from './heat-balance.ts';
import { tableVII, tableVIII } from './security.ts';
import type { Finding, Study } from './study.ts';

const IEEE_118 = join(process.env.HEATLINE_DATA ?? '../shared', 'cases', 'ieee118.json');

const STUDIES: Record<string, () => Promise<Study>> = {
  III: tableIII,
  IV: tableIV,
  VI: tableVI,
  VII: tableVII,
  VIII: (): Promise<Study> => tableVIII(IEEE_118),
};

function findingLine({ claim, holds, evidence }: Finding): string {
  const verdict = holds === null ? 'Not proven' : holds ? 'Holds' : 'Does not hold';
  return `- ${claim}. **${verdict}**: ${evidence}.`;
}

const names = process.argv.length > 2 ? process.argv.slice(2).map((name) => name.toUpperCase()) : Object.keys(STUDIES);
if (names.some((name) => !(name in STUDIES))) {
  console.error(`The studies are the paper's tables ${Object.keys(STUDIES).join(', ')}.`);
  process.exit(2);
}

console.log("Our cases reconstruct the paper's topology, load and weather: compare the findings, and not the digits.");
for (const name of names) {
  if (name === 'VIII' && !existsSync(IEEE_118)) {
    console.log(`\nTable VIII is skipped: there is no ${IEEE_118}. HEATLINE_DATA names the folder of public data.`);
    continue;
  }
  const { title, header, rows, findings } = await STUDIES[name]();
  console.log(`\n## ${title}\n\n${markdownTable(header, rows)}\n\n${findings.map(findingLine).join('\n')}`);
}
