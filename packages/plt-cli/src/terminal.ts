import { styleText } from 'node:util';
import type { Reporter } from '@plt/setup-engine';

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

  readonly progress: NonNullable<Reporter['progress']> = ({ done, total, file }) => {
    if (!process.stdout.isTTY || process.env.TERM === 'dumb') return;
    // A line that wraps could not be redrawn.
    process.stdout.write(
      `\r${`[${done}/${total}] ${file}`.slice(0, (process.stdout.columns || 80) - 1)}\x1b[K`,
    );
    this.#showing = true;
  };

  readonly print = (line: string, stream: NodeJS.WriteStream = process.stdout): void => {
    this.clear();
    stream.write(`${line}\n`);
  };

  readonly printInTone = (line: string, tone?: 'good' | 'bad'): void =>
    this.print(tone ? paint(tone === 'good' ? 'green' : 'red', line) : line);

  clear(): void {
    if (this.#showing) process.stdout.write('\r\x1b[K');
    this.#showing = false;
  }
}
