import type { Readable, Writable } from 'node:stream';
import { excerpt } from './errors.ts';

export type Output = Writable & { isTTY?: boolean; columns?: number };
export type Input = Readable & { isTTY?: boolean };

export interface ProgressLine {
  update(fraction: number): void;
  /** Erases the line. Call it before other output, and at the end. */
  clear(): void;
}

/** A line that is redrawn in place on a terminal. It writes nothing to a pipe or a file. */
export function progressLine(label: string, output: Output = process.stderr): ProgressLine {
  let shown: number | undefined;
  return {
    update(fraction) {
      const percent = Math.floor(fraction * 100);
      if (!output.isTTY || percent === shown) return;
      shown = percent;
      // A line that wraps could not be redrawn.
      output.write(`\r${label.slice(0, (output.columns || 80) - 6)} ${percent}%\x1b[K`);
    },
    clear() {
      if (shown !== undefined) output.write('\r\x1b[K');
      shown = undefined;
    },
  };
}

/** An empty answer takes `fallback`. Ctrl-C and Ctrl-D give undefined. */
export async function askForFolder(
  name: string,
  fallback: string,
  terminal: { input: Input; output: Output },
): Promise<string | undefined> {
  const { createInterface } = await import('node:readline');
  const lines = createInterface(terminal);
  const answer = await new Promise<string | undefined>((resolve) => {
    lines.once('close', () => resolve(undefined));
    lines.question(`Unpack ${excerpt(name)} into which folder? [${fallback}] `, resolve);
  });
  lines.close();
  if (answer === undefined) return void terminal.output.write('\n');
  const { homedir } = await import('node:os');
  return answer.trim().replace(/^~(?=\/|$)/, homedir) || fallback;
}
