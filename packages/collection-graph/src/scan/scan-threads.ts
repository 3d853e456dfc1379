import { availableParallelism } from 'node:os';
import { startThreads } from '@plt/thread-pool';
import type { Scan } from './scan-forms.ts';

const FILES_PER_TASK = 200;

/** The scans of `contents`, in their order. */
export async function scanOnThreads(contents: Uint8Array[]): Promise<Scan[]> {
  const pool = await startThreads('scan', import.meta.url, Math.min(availableParallelism(), 8));
  try {
    const tasks: Promise<Scan[]>[] = [];
    for (let start = 0; start < contents.length; start += FILES_PER_TASK) {
      tasks.push(pool.run(contents.slice(start, start + FILES_PER_TASK)));
    }
    return (await Promise.all(tasks)).flat();
  } finally {
    await pool.destroy();
  }
}
