// The other side of reaper.ts. Each line of input names a session to watch or, negated, one that has ended.
import { rmSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { killSession } from './processes.ts';

const [folder] = process.argv.slice(2);
const leaders = new Set<number>();
for await (const line of createInterface({ input: process.stdin })) {
  const leader = Number(line);
  if (leader > 0) leaders.add(leader);
  else leaders.delete(-leader);
}
for (const leader of leaders) killSession(leader, { thorough: true });
if (folder) rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
