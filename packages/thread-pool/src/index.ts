import type { Options, Tinypool } from 'tinypool';

/** Starts threads that run `NAME.thread.ts` from beside the module at `caller`, or its bundled form. */
export async function startThreads(
  name: string,
  caller: string,
  threads: number,
  options: Options = {},
): Promise<Tinypool> {
  const { Tinypool } = await import('tinypool');
  const fromSource = caller.endsWith('.ts');
  return new Tinypool({
    filename: new URL(`./${name}.thread.${fromSource ? 'ts' : 'js'}`, caller).href,
    execArgv: fromSource ? ['--import', await typeScriptLoader()] : [],
    minThreads: threads,
    maxThreads: threads,
    ...options,
  });
}

// On Node 20, `--import tsx` does nothing on a thread, so the thread registers the loader itself.
async function typeScriptLoader(): Promise<string> {
  const { createRequire } = await import('node:module');
  const { pathToFileURL } = await import('node:url');
  const api = new URL('index.mjs', pathToFileURL(createRequire(import.meta.url).resolve('tsx/esm/api')));
  const program = `import { register } from ${JSON.stringify(api.href)}; register();`;
  return `data:text/javascript,${encodeURIComponent(program)}`;
}
