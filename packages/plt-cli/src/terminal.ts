import { styleText } from 'node:util';
import type { ProgressEvent, ShownLine } from '@plt/event-stream';

const COLOURS = { good: 'green', bad: 'red', doubtful: 'yellow' } as const;

/** Colours text for a terminal, unless NO_COLOR is set. */
export function paint(
  colour: 'red' | 'green' | 'yellow' | 'dim',
  text: string,
  stream: NodeJS.WriteStream = process.stdout,
): string {
  return stream.isTTY && !process.env.NO_COLOR ? styleText(colour, text, { validateStream: false }) : text;
}

/** Prints lines, and in a terminal keeps a progress line beneath them. */
export class Display {
  #showing = false;

  progress({ done, total, file }: Omit<ProgressEvent, 'type'>): void {
    if (!process.stdout.isTTY || process.env.TERM === 'dumb') return;
    // A line that wraps could not be redrawn.
    process.stdout.write(
      `\r${`[${done}/${total}] ${file}`.slice(0, (process.stdout.columns || 80) - 1)}\x1b[K`,
    );
    this.#showing = true;
  }

  readonly show = ({ text, tone, stderr }: ShownLine): void => {
    const stream = stderr ? process.stderr : process.stdout;
    this.clear();
    stream.write(`${tone ? paint(COLOURS[tone], text, stream) : text}\n`);
  };

  clear(): void {
    if (this.#showing) process.stdout.write('\r\x1b[K');
    this.#showing = false;
  }
}
