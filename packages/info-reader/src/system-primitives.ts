import { boolean, type Datum, string, symbolName } from '@plt/sexp';
import type { Call, Primitives } from './call.ts';
import { Fault } from './source.ts';

export const SYSTEM_PRIMITIVES: Primitives = {
  'build-path': { arity: [1, Infinity], run: buildPath },
  'path->string': { arity: [1, 1], run: (call) => string(call.of('path', 0).value) },
  'collection-path': { arity: [1, Infinity], run: collectionPath },
  'system-library-subpath': { arity: [0, 1], run: systemLibrarySubpath },
  getenv: { arity: [1, 1], run: getenv },
};

const ARCHITECTURES: Record<string, string> = { x64: 'x86_64', ia32: 'i386', arm64: 'aarch64' };

function pathText(call: Call, index: number): string {
  const datum = call.datum(index);
  const text = datum.type === 'string' || datum.type === 'path' ? datum.value : '';
  if (text === '' || text.includes('\0')) call.refuse(index, 'a path or a non-empty string');
  if (index > 0 && text.startsWith('/')) call.refuse(index, 'a relative path after the first');
  return text;
}

// Racket joins the parts as they are, without resolving `..` or doubled slashes.
function buildPath(call: Call): Datum {
  const parts = call.each((index) => {
    const name = symbolName(call.datum(index));
    return name === 'up' ? '..' : name === 'same' ? '.' : pathText(call, index);
  });
  const separated = parts.map((part, index) =>
    index === 0 || parts[index - 1]?.endsWith('/') ? part : `/${part}`,
  );
  return { type: 'path', value: separated.join('') };
}

function collectionPath(call: Call): Datum {
  const collection = call.each((index) => pathText(call, index)).join('/');
  const value = call.surroundings.collectionPath(collection.split('/'));
  if (value !== undefined) return { type: 'path', value };
  const reason = `\`collection-path\` cannot find the collection \`${collection}\` without running Racket`;
  throw new Fault(reason, undefined, 'write a path relative to the info file');
}

// The answer of Racket CS, the default build, for this machine.
function systemLibrarySubpath(call: Call): Datum {
  const mode = call.count > 0 ? call.datum(0) : undefined;
  const variant = !mode ? 'cs' : mode.type === 'boolean' && !mode.value ? 'cgc' : (symbolName(mode) ?? '');
  if (!['cs', '3m', 'cgc'].includes(variant)) call.refuse(0, "'cs, '3m, 'cgc or #f");
  const { arch, platform } = process;
  const machine = ARCHITECTURES[arch] ?? arch;
  const parts =
    platform === 'win32'
      ? ['win32', arch === 'arm64' ? arch : machine]
      : [`${machine}-${platform === 'darwin' ? 'macosx' : platform}`];
  if (variant !== 'cgc') parts.push(variant);
  return { type: 'path', value: parts.join(platform === 'win32' ? '\\' : '/') };
}

function getenv(call: Call): Datum {
  const name = call.of('string', 0).value;
  if (/[=\0]/.test(name)) call.refuse(0, "a variable's name");
  const value = call.surroundings.getenv(name);
  return value === undefined ? boolean(false) : string(value);
}
