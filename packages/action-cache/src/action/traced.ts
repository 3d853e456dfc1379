// What the tracer has seen needs some work before it can be named as Racket's own notes are.
import { statSync } from 'node:fs';
import { isVersion, versionOf, type Observation } from '@plt/racket-bridge';
import { basename } from '@plt/system';
import { errorCode } from '@plt/user-error';
import { isWithin } from '@plt/workspace-files';
import type { CurrentInputs } from './current-inputs.ts';

type Read = Observation['paths'][number];

/** What differs between two machines from one image, and says nothing of the work. docs/tracing.md has the same list. */
const OF_THE_MACHINE = new RegExp(
  [
    '^/(proc|sys|dev(?!/shm/))(/|$)',
    '^/etc/(hosts|hostname|resolv\\.conf|machine-id|mtab)$',
    '^/var/lib/dbus/machine-id$',
    '^/tmp/\\.X11-unix(/|$)|/\\.Xauthority$',
    '^/run/user/\\d+/dconf(/|$)',
    '/(\\.?cache/fontconfig|\\.fontconfig)(/|$)',
  ].join('|'),
);

/** Racket's name for what may be deleted at any time, such as the demodularizer's copies of what it has flattened. */
const EPHEMERAL = /\/compiled\/(.*\/)?ephemeral(\/|$)/;

/** Leaves out noise, and gives hashes to the files that the tracer has only known by their versions. */
export function withoutNoise(current: CurrentInputs, seen: Observation): Observation {
  const isTraced = seen.traced !== undefined || seen.paths.some(({ value }) => isVersion(value));
  if (!isTraced && !seen.paths.some(({ path }) => EPHEMERAL.test(path))) return seen;
  const { places, checkout } = current;
  const caches = places.pathOf('//XDG_CACHE_HOME');
  const counts = (path: string): boolean =>
    !EPHEMERAL.test(path) && (!isTraced || isWithin(path, checkout.root) || !isOfTheMachine(path));
  const isOfTheMachine = (path: string): boolean =>
    OF_THE_MACHINE.test(path) ||
    path === current.variable('XAUTHORITY') ||
    path === caches ||
    ['fontconfig', 'dconf'].some((name) => isWithin(path, `${caches}/${name}`));
  // Nobody who can run the work lacks the right to enter these, or to read Racket's files.
  const isNoise = ({ kind, path }: Read): boolean =>
    isTraced && kind === 'mode' && (places.isAbovePlace(path) || places.isRackets(path));
  // Racket compares a source's time with that of its copy there, only to learn whether to make the copy again.
  const copies = new Set(seen.paths.flatMap(({ path }) => (EPHEMERAL.test(path) ? basename(path) : [])));
  const byContent = (read: Read): Read =>
    read.kind === 'time' && copies.has(basename(read.path).replace(/\.(\w+)$/, '_$1.zo'))
      ? { ...read, kind: 'file', value: checkout.disk.valueOf('file', read.path) }
      : read;
  const settled = (reads: Read[]): Read[] =>
    reads
      .filter((read) => counts(read.path) && !isNoise(read))
      .map((read) => (isVersion(read.value) ? { ...read, value: hashOf(read) } : byContent(read)));
  const hashOf = ({ path, value }: Read): string => {
    const hash = checkout.disk.valueOf('file', path);
    return versionNow(path) === value ? hash : 'changed';
  };
  return {
    ...seen,
    paths: settled(seen.paths),
    found: settled(seen.found),
    written: seen.written.filter(counts),
    own: seen.own.filter(counts),
  };
}

function versionNow(path: string): string | undefined {
  try {
    return versionOf(statSync(path, { bigint: true }));
  } catch (error) {
    if (errorCode(error) === undefined) throw error;
    return undefined;
  }
}
