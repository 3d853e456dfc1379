// Preloaded into each Node process of the tests. Nx's all find and compile the same few hundred files, so both are
// cached; Node 20 has no NODE_COMPILE_CACHE. `npm run test:all` does without it.
const { readFileSync, renameSync, writeFileSync } = require('node:fs');
const Module = require('node:module');
const { deserialize, serialize } = require('node:v8');
const { Script } = require('node:vm');

// The folder of installed packages; quick-nx.ts writes this.
const INSTALLED = readFileSync(`${__dirname}/installed`, 'utf8');
const CACHE = `${__dirname}/cache`;
const NEXT = 'nx-preload.next';
const unsaved = new Map();
let known;
let hasGrown = false;

/** File names by folder and request, and V8's code by file name. */
const cache = () => (known ??= deserialize(readFileSync(CACHE)));

const resolve = Module._resolveFilename;
Module._resolveFilename = function (request, parent, isMain, options) {
  if (options || !parent?.filename?.startsWith(INSTALLED) || Module.isBuiltin(request))
    return resolve.apply(this, arguments);
  const key = `${parent.path}\0${request}`;
  const file = cache().get(key) ?? resolve.apply(this, arguments);
  if (!known.has(key) && file.startsWith(INSTALLED) && !request.startsWith('/')) {
    known.set(key, file);
    hasGrown = true;
  }
  return file;
};

const compile = Module.prototype._compile;
Module.prototype._compile = function (source, filename, format) {
  // Only Node's own way of compiling gives a file `import()`.
  if (format === 'module' || !filename.startsWith(INSTALLED) || /^#!|\bimport\(/.test(source))
    return compile.call(this, source, filename, format);
  const script = new Script(Module.wrap(source), { filename, cachedData: cache().get(filename) });
  if (script.cachedDataRejected !== false) unsaved.set(filename, script);
  // Node makes the `require` that the file is to have.
  process[Symbol.for(NEXT)] = script.runInThisContext();
  return compile.call(
    this,
    `return process[Symbol.for('${NEXT}')].apply(this, arguments)`,
    filename,
    'commonjs',
  );
};

// By now the code has the functions that have run, too. Of two processes that end at once, one's additions are lost.
process.on('exit', () => {
  if (!hasGrown && unsaved.size === 0) return;
  try {
    const all = new Map([...known, ...deserialize(readFileSync(CACHE))]);
    for (const [filename, script] of unsaved) all.set(filename, script.createCachedData());
    writeFileSync(`${CACHE}.${process.pid}`, serialize(all));
    renameSync(`${CACHE}.${process.pid}`, CACHE);
  } catch {
    // Some tests take away the right to write, or the room.
  }
});
