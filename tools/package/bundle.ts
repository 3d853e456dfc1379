import { chmodSync, copyFileSync, cpSync, existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename, join, relative, resolve, sep } from 'node:path';
import { build, type Metafile } from 'esbuild';
import { COMMAND_FILES, UNPACKER } from '../../packages/project-init/src/init/one-file.ts';
import { computeBuildId } from './build-id.ts';
import { builtinImports } from './builtin-imports.ts';
import { CHECKOUT, listSources, readManifest } from './checkout.ts';
import { NOTICES } from './notices.ts';
import { publishRegistry } from './nx-registry.ts';

/** Output names, without `.js`, and their sources. */
type Entries = Record<string, string>;

const COLLECTION = 'packages/racket-programs/src/racket/';

/** Bundles the packages into the folder `outDir`, and gives every file that went into the code. */
export async function bundle(outDir: string): Promise<string[]> {
  mkdirSync(outDir, { recursive: true });
  const sources = listSources();
  const { bin, exports } = readManifest();
  const commands = Object.fromEntries(
    Object.keys(bin).map((name) => [name, `packages/plt-cli/src/${name}.ts`]),
  );
  const libraries = Object.keys(exports)
    .filter((subpath) => !['.', './package.json'].includes(subpath))
    .map((subpath) => basename(subpath));

  const threadsAndProcesses = {
    ...byBaseName(sources, '.thread.ts', '.ts'),
    ...byBaseName(sources, '.process.ts', '.ts'),
    'entry/worker': tinypoolWorker(),
  };

  // Each kind of process is bundled apart, so that it loads few chunks and none of the others' code.
  const groups: Entries[] = [
    commands,
    { 'nx-plugin-plt': 'packages/nx-plugin-plt/src/index.ts' },
    publishRegistry('executors', outDir),
    publishRegistry('generators', outDir),
    Object.fromEntries(libraries.map((name) => [name, librarySource(name)])),
    threadsAndProcesses,
  ];
  const buildId = computeBuildId(sources);
  const built = await Promise.all(groups.map((entries) => bundleGroup(entries, outDir, buildId)));

  const modules = sources.filter((file) => file.startsWith(COLLECTION) && !file.includes('/tests/'));
  const copied = {
    ...Object.fromEntries(modules.map((file) => [`racket/${file.slice(COLLECTION.length)}`, file])),
    ...byBaseName(sources, '.schema.json'),
  };
  for (const [name, source] of Object.entries(copied)) cpSync(join(CHECKOUT, source), join(outDir, name));
  // raco enters node_modules, if a package at the root holds it.
  writeFileSync(
    join(outDir, 'info.rkt'),
    "#lang info\n(define compile-omit-paths 'all)\n(define test-omit-paths 'all)\n",
  );
  for (const name of Object.keys(commands)) makeExecutable(join(outDir, `${name}.js`));

  await bundleUnpacker(outDir);
  copyFileSync(join(CHECKOUT, 'LICENSE'), join(outDir, 'LICENSE'));
  const code = [commands, threadsAndProcesses]
    .flatMap((entries) => Object.keys(built[groups.indexOf(entries)] ?? {}))
    .map((file) => relative(outDir, resolve(CHECKOUT, file)).replaceAll(sep, '/'));
  const needed = [...code, ...Object.keys(copied), 'info.rkt', 'LICENSE', NOTICES, UNPACKER, COMMAND_FILES];
  writeFileSync(join(outDir, COMMAND_FILES), JSON.stringify([...new Set(needed)].sort()));
  return built.flatMap((outputs) => Object.values(outputs).flatMap(({ inputs }) => Object.keys(inputs)));
}

/** An executable's script must be CommonJS. */
async function bundleUnpacker(outDir: string): Promise<void> {
  await build({
    absWorkingDir: CHECKOUT,
    entryPoints: ['packages/project-init/src/init/unpacker.ts'],
    outfile: join(outDir, UNPACKER),
    bundle: true,
    format: 'cjs',
    platform: 'node',
    target: 'node18',
    logLevel: 'silent',
  });
}

async function bundleGroup(
  entryPoints: Entries,
  outdir: string,
  buildId: string,
): Promise<Metafile['outputs']> {
  const { metafile } = await build({
    absWorkingDir: CHECKOUT,
    entryPoints,
    outdir,
    bundle: true,
    splitting: true,
    format: 'esm',
    platform: 'node',
    target: 'node20.19',
    // jsonc-parser's `main` is a UMD file, whose requires no bundler can follow.
    mainFields: ['module', 'main'],
    chunkNames: 'chunk-[hash]',
    // Bundled CommonJS code still requires Node's own modules, and nothing else.
    banner: { js: 'const require = process.getBuiltinModule;' },
    define: { PLT_BUILD_ID: JSON.stringify(buildId) },
    external: ['nx', '@nx/devkit'],
    plugins: [builtinImports],
    // Node reads every byte at each start. Names are kept, for stack traces.
    minifyWhitespace: true,
    lineLimit: 200,
    legalComments: 'none',
    metafile: true,
    logLevel: 'silent',
  });
  return metafile.outputs;
}

/** A package whose index also serves our own packages has a smaller one for users. */
export function librarySource(name: string): string {
  if (name === 'release') return 'packages/nx-plugin-plt/src/release/index.ts';
  const smaller = `packages/${name}/src/public.ts`;
  return existsSync(join(CHECKOUT, smaller)) ? smaller : `packages/${name}/src/index.ts`;
}

function byBaseName(sources: string[], ending: string, dropped?: string): Entries {
  const entries: Entries = {};
  for (const source of sources.filter((file) => file.endsWith(ending))) {
    const name = basename(source, dropped);
    if (name in entries) throw new Error(`${source} and ${entries[name]} have one name in the bundle`);
    entries[name] = source;
  }
  return entries;
}

/** tinypool starts its threads from `entry/worker.js` beside its own code. */
function tinypoolWorker(): string {
  const main = createRequire(join(CHECKOUT, 'packages/thread-pool/package.json')).resolve('tinypool');
  return join(main, '../entry/worker.js');
}

function makeExecutable(file: string): void {
  const code = readFileSync(file, 'utf8');
  if (!code.startsWith('#!')) writeFileSync(file, `#!/usr/bin/env node\n${code}`);
  chmodSync(file, 0o755);
}
