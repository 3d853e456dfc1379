import { execFileSync } from 'node:child_process';
import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { scanModule } from '../src/scan/scan-module.ts';
import { folderWith, module } from './fixtures.ts';

const TRICKY = String.raw`(1 "a)\"" #\) #\" |a)| b\) a#|c)| #;(x) #| ) |# ; )
#<<E
)
E
) `;
const SHAPES = {
  'a quoted list': (rows) => `(define table '(${rows}))`,
  'a spelt-out quote': (rows) => `(define table (quote (${rows})))`,
  'a vector': (rows) => `(define table #(${rows}))`,
  'a call': (rows) => `(define table (list ${rows}))`,
  'a submodule': (rows) => `(module+ test ${rows} (require inner))`,
  'the top level': (rows) => rows,
};

test.each(Object.entries(SHAPES))('what follows very much data in %s is still found', (name, shape) => {
  const text = module(`(require before) ${shape(TRICKY.repeat(5000))} (define (f) (local-require after) 1)`);
  const paths = scanModule(Buffer.from(text)).references.map(({ path }) => path.split('/')[0]);
  expect(paths.slice(2)).toEqual(['before', ...(name === 'a submodule' ? ['inner'] : []), 'after']);
});

test("a module of quoted data is scanned within five times the file's size", () => {
  const text = module(SHAPES['a quoted list']('(1 2 ab)\n'.repeat(3_000_000)));
  const root = folderWith({ 'collects/a/table.rkt': text });
  const program = `const { loadWorkspace } = await import(process.argv[1]);
    const before = process.resourceUsage().maxRSS;
    await loadWorkspace(process.argv[2]);
    console.log(1024 * (process.resourceUsage().maxRSS - before));`;
  const tsx = pathToFileURL(createRequire(import.meta.url).resolve('tsx')).href;
  const library = new URL('../src/index.ts', import.meta.url).href;
  const args = ['--import', tsx, '--input-type=module', '-e', program, library, root];
  expect(Number.parseInt(execFileSync(process.execPath, args).toString())).toBeLessThan(5 * text.length);
});
