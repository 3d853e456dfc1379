// What a run has written in the workspace is its output, and comes back with its result. Of what it has written
// elsewhere only hashes are kept, to tell whether a later run would lack it.
import { posix } from 'node:path';
import { PROGRAMS_FOLDER, type Observation } from '@plt/racket-bridge';
import { isAbsolute } from '@plt/system';
import { child, isWithin, sha1, workspacePath } from '@plt/workspace-files';
import type { Content, Disk } from './disk.ts';
import { nameOf, type InputTable } from './input.ts';
import type { Origins } from './origins.ts';
import type { CurrentInputs } from './current-inputs.ts';

export type Output = Content & {
  /** The run only added to what was there, if anything. */
  added?: true;
  /** In seconds, if the run has given it a time other than that of the write. */
  time?: number;
};

/** By their paths, each folder before what it holds. */
export type Outputs = Record<string, Output>;

/** File systems round a file's time, and read a coarser clock. */
const SLACK_SECONDS = 2;

export const isBytecode = (path: string): boolean => /(^|\/)compiled\/(.*\/)?[^/]*\.(zo|dep)$/.test(path);

/** Racket's bytecode is a cache of its own, and other tools' folders are not ours to write. */
export function isOutput(path: string): boolean {
  const parts = path.split(/[/\\]/);
  return (
    !isAbsolute(path) &&
    !parts.some((part) => ['', '.', '..', '.git', 'node_modules'].includes(part.toLowerCase())) &&
    !isBytecode(path) &&
    !isWithin(path, PROGRAMS_FOLDER)
  );
}

export function outputsOf(
  { checkout: { root, disk } }: CurrentInputs,
  seen: Observation,
  started: number,
): Outputs {
  const local = (paths: string[]): string[] => paths.map((path) => workspacePath(root, path));
  const own = new Set(local(seen.own));
  const found = new Map(
    seen.found.map(({ kind, path, value }) => [`${kind} ${workspacePath(root, path)}`, value]),
  );
  const read = new Set(
    local(seen.paths.flatMap(({ kind, path, value }) => (kind === 'kind' && value ? path : []))),
  );
  const readIn = new Map<string, string[]>();
  for (const path of read) {
    const siblings = readIn.get(posix.dirname(path)) ?? [];
    readIn.set(posix.dirname(path), siblings);
    siblings.push(path);
  }
  const paths = new Set(local(seen.written).filter(isOutput));
  const outputs: Outputs = {};
  for (const path of paths) {
    const content = disk.contentOf(path);
    const before = found.get(`kind ${path}`);
    // A folder that was moved takes its files along.
    const inner =
      content.kind === 'folder' && own.has(path)
        ? disk.namesIn(path).map((name) => child(path, name))
        : ((content.kind === 'absent' ? readIn.get(path) : undefined) ?? []);
    for (const each of inner.filter(isOutput)) {
      paths.add(each);
      own.add(each);
    }
    const isAsBefore =
      before === (content.kind === 'absent' ? '' : content.kind === 'folder' ? 'folder' : null);
    if (isAsBefore || content.kind === 'other') continue;
    const time = own.has(path) ? timeSet(disk, path, content, started) : undefined;
    outputs[path] = {
      ...content,
      ...(before !== undefined && { added: true }),
      ...(time !== undefined && { time }),
    };
  }
  // What was made and removed inside a folder of the run's own leaves nothing to bring back.
  const isLeft = ([path, { kind }]: [string, Content]): boolean =>
    kind !== 'absent' || read.has(path) || !own.has(posix.dirname(path));
  return Object.fromEntries(
    Object.entries(outputs)
      .filter(isLeft)
      .sort(([a], [b]) => (a < b ? -1 : 1)),
  );
}

function timeSet(disk: Disk, path: string, { kind }: Content, started: number): number | undefined {
  if (kind !== 'file' && kind !== 'folder') return undefined;
  const time = Number(disk.valueOf('time', path));
  const isSet = time < started / 1000 - SLACK_SECONDS || time > Date.now() / 1000 + SLACK_SECONDS;
  return isSet ? time : undefined;
}

/** What the run has left, or removed, where that is no output. `appended` names the files that it only added to. */
export function leftElsewhere(
  { checkout: { root, disk }, places }: CurrentInputs,
  seen: Observation,
  origins: Origins,
): { elsewhere: InputTable; appended: string[] } {
  const elsewhere: InputTable = {};
  const appended: string[] = [];
  const wasThere = new Set([...seen.paths, ...seen.found].flatMap(({ path, value }) => (value ? path : [])));
  const own = new Set(seen.own);
  const addedTo = new Set(seen.found.map(({ path }) => path));
  for (const path of seen.written.filter((each) => !isOutput(workspacePath(root, each)))) {
    const { kind } = disk.contentOf(path);
    if ((kind === 'absent' && !wasThere.has(path)) || kind === 'other' || /^\/(dev|proc)\//.test(path))
      continue;
    if (places.hasRandomName(path)) continue;
    const asked = kind === 'file' || kind === 'link' ? kind : 'kind';
    for (const subject of origins.subjectsOf(path, true)) {
      elsewhere[nameOf({ kind: asked, subject })] = disk.valueOf(asked, path);
      if (kind === 'file') elsewhere[nameOf({ kind: 'mode', subject })] = disk.valueOf('mode', path);
      // A folder that the run has made afresh would hold nothing else.
      if (kind === 'folder' && own.has(path))
        elsewhere[nameOf({ kind: 'list', subject })] = disk.valueOf('list', path);
      if (kind === 'file' && addedTo.has(path)) appended.push(subject);
    }
  }
  return { elsewhere, appended };
}

/** The outputs that are not as the run left them. */
export function differingOutputs(disk: Disk, outputs: Outputs = {}): string[] {
  return Object.entries(outputs).flatMap(([path, left]) => {
    const time = left.time === undefined ? undefined : Number(disk.valueOf('time', path));
    const now: Output = { ...disk.contentOf(path), added: left.added, time };
    return JSON.stringify(now) === JSON.stringify(left) ? [] : path;
  });
}

/** Brings the outputs back. Gives the path of one that could not be, if there is one. */
export function restoreOutputs(
  disk: Disk,
  outputs: Outputs,
  bytesOf: (path: string) => Uint8Array | undefined,
): string | undefined {
  const differing = differingOutputs(disk, outputs);
  const put = (path: string): boolean => {
    const [content = { kind: 'absent' }, bytes] = [outputs[path], bytesOf(path)];
    // The entry may have come from a remote store.
    const isSound = isOutput(path) && (content.kind !== 'file' || sha1(bytes ?? '') === content.hash);
    return isSound && disk.put(path, content, bytes);
  };
  // A real run would write through a link that is there now, and may leave a file's permissions alone. A copy is no
  // hard link.
  const isInTheWay = (path: string): boolean => {
    const [left, now] = [outputs[path], disk.contentOf(path)];
    if (left?.kind !== 'file') return false;
    return (
      left.shared ??
      (now.kind !== 'absent' && (now.kind !== 'file' || now.mode !== left.mode || !!now.shared))
    );
  };
  const adjust = (path: string): boolean => {
    const left = outputs[path];
    const mode = left?.kind === 'folder' ? left.mode : undefined;
    return (mode ?? left?.time) === undefined || disk.adjust(path, { mode, time: left?.time });
  };
  const blocked = differing.find(isInTheWay);
  if (blocked !== undefined) return blocked;
  const isGone = (path: string): boolean => outputs[path]?.kind === 'absent';
  const made = differing.filter((path) => !isGone(path));
  // Filling a folder changes its time, and its mode may forbid that.
  return (
    [...differing.filter(isGone).reverse(), ...made].find((path) => !put(path)) ??
    made.reverse().find((path) => !adjust(path))
  );
}
