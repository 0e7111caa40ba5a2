// Reads one file in a fresh process, and prints what that took.
import { readFileSync } from 'node:fs';
import { readCaseText } from '../../src/cases/readers/read-case.ts';

const [cpuBefore, bytesBefore] = [process.cpuUsage(), process.memoryUsage.rss()];
readCaseText(readFileSync(process.argv[2], 'utf8'), process.argv[2]);
const { user, system } = process.cpuUsage(cpuBefore);
// The process's own maxRSS would include that of the parent that it was forked from.
const peakKilobytes = Number(/VmHWM:\s+(\d+)/.exec(readFileSync('/proc/self/status', 'utf8'))?.[1]);
console.log(
  JSON.stringify({ cpuSeconds: (user + system) / 1e6, megabytes: (peakKilobytes * 1024 - bytesBefore) / 2 ** 20 }),
);
