import { availableParallelism } from 'node:os';
import type { Scan } from './scan-forms.ts';

const FILES_PER_TASK = 200;

/** The scans of `contents`, in their order. */
export async function scanOnThreads(contents: Uint8Array[]): Promise<Scan[]> {
  const { Tinypool } = await import('tinypool');
  const fromSource = import.meta.url.endsWith('.ts');
  const threads = Math.min(availableParallelism(), 8);
  const pool = new Tinypool({
    filename: new URL(`./scan.thread.${fromSource ? 'ts' : 'js'}`, import.meta.url).href,
    execArgv: fromSource ? ['--import', await typeScriptLoader()] : [],
    minThreads: threads,
    maxThreads: threads,
  });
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

// On Node 20, `--import tsx` does nothing on a thread, so the thread registers the loader itself.
async function typeScriptLoader(): Promise<string> {
  const { createRequire } = await import('node:module');
  const { pathToFileURL } = await import('node:url');
  const api = new URL('index.mjs', pathToFileURL(createRequire(import.meta.url).resolve('tsx/esm/api')));
  const program = `import { register } from ${JSON.stringify(api.href)}; register();`;
  return `data:text/javascript,${encodeURIComponent(program)}`;
}
