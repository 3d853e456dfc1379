// Racket's traces in a file's output, replaced by the user's own frames and source.
import { dirname, isAbsolute, join, resolve } from '@plt/system';
import { formatLocation, type Location } from '@plt/user-error';
import { isWithin, STATE_FOLDER, workspacePath } from '@plt/workspace-files';
import { excerpt, formAt } from '@plt/workspace-session';

/** An exception, as a run with errortrace has seen it. */
export interface Raised {
  message: string;
  /** In the workspace's own code, innermost first. Files are named from the root. */
  frames: Required<Location>[];
}

const MOST_FRAMES = 8;
const FRAME_WIDTH = 80;
/** A message is found in the output by this many of its last characters. */
const MESSAGE_END = 200;
/** What Racket prints after a message. rackunit indents it, in the report of a `check-exn`. */
const TRACE = /\n( +)(location|context)\.\.\.:((?:\n\1 .*)*)/g;
const FRAME = /^ *(?:body of (?:\(submod )?"(.+?)"|(.+?):(\d+):(\d+)(?::|$))/;

/** `output` is as `file` has printed it. */
export function withTraces(root: string, file: string, output: string, exceptions: Raised[] = []): string {
  const folder = dirname(join(root, file));
  const shortened = (text: string): string =>
    text.replace(TRACE, (_, indent: string, kind: string, lines: string) => {
      const frames = lines.split('\n').flatMap((line) => ownFrame(root, folder, line) ?? []);
      const [first] = frames;
      if (!first) return '';
      const shown =
        kind === 'location'
          ? excerpt(root, first.place)
          : [`${indent}context...:`, ...frames.map(({ text }) => `${indent} ${text}`)];
      return shown.map((line) => `\n${line}`).join('');
    });
  let [text, done] = ['', 0];
  for (const { message, frames } of exceptions) {
    const pattern = endOf(message);
    pattern.lastIndex = done;
    const match = pattern.exec(output);
    if (!match) continue;
    const [whole, trace = ''] = match;
    const end = match.index + whole.length;
    const kept = output.slice(done, frames.length > 0 ? end - trace.length : end);
    text += [shortened(kept), ...describeFrames(root, frames)].join('\n');
    done = end;
  }
  return text + shortened(output.slice(done));
}

/** Finds a message where it ends a report or the output, or has a trace, which is then the first group. */
function endOf(message: string): RegExp {
  const lines = message.slice(-MESSAGE_END).split('\n');
  const text = lines.map((line) => line.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&')).join('\n *');
  return new RegExp(
    `${text}(?:((?:\\n( +)(?:location|context)\\.\\.\\.:(?:\\n\\2 .*)*)+)|(?=\\n+-{20}\\n|\\n?$))`,
    'g',
  );
}

/** Racket names a file from the folder that the test runs in. */
function ownFrame(root: string, folder: string, line: string): { place: Location; text: string } | undefined {
  const [, module, source, row, column] = FRAME.exec(line) ?? [];
  const path = module ?? source;
  // Racket shortens a path that it does not know in full.
  if (path === undefined || path.startsWith('...')) return undefined;
  const file = workspacePath(root, resolve(folder, path));
  if (isAbsolute(file) || isWithin(file, STATE_FOLDER)) return undefined;
  const place = source === undefined ? { file } : { file, line: Number(row), column: Number(column) };
  return { place, text: line.trim().replace(path, () => file) };
}

/** Each line is named once, though it holds several expressions or calls itself. */
function describeFrames(root: string, frames: Raised['frames']): string[] {
  const byLine = new Map<string, Raised['frames'][number]>();
  for (const frame of frames)
    if (!byLine.has(`${frame.file}:${frame.line}`)) byLine.set(`${frame.file}:${frame.line}`, frame);
  const lines = [...byLine.values()].slice(0, MOST_FRAMES).flatMap((frame, index) => {
    if (index === 0) return [`  at ${formatLocation(frame)}`, ...excerpt(root, frame)];
    const source = [...formAt(root, frame)];
    const cut = source.length > FRAME_WIDTH ? [...source.slice(0, FRAME_WIDTH), '...'] : source;
    return `  from ${formatLocation(frame)}: ${cut.join('')}`;
  });
  return byLine.size > MOST_FRAMES ? [...lines, `  and ${byLine.size - MOST_FRAMES} more`] : lines;
}
