import { stripVTControlCharacters } from 'node:util';
import { execa } from 'execa';
import type { Environment } from './environment.ts';

export interface CommandResult {
  /** Undefined when a signal ended the command. */
  exitCode: number | undefined;
  stdout: string;
  stderr: string;
  /** Both streams, interleaved. */
  output: string;
}

export interface RunningCommand {
  pid: number | undefined;
  /** Resolves when the command ends, however it ends. Colours are stripped. */
  result: Promise<CommandResult>;
  /** What it has printed so far. */
  output(): string;
  /** Waits for a match that comes after the previous one, and gives the text up to its end. */
  waitFor(pattern: RegExp): Promise<string>;
  /** Signals the command's process group, as a terminal does for Ctrl-C, and waits for the command to end. */
  stop(signal?: NodeJS.Signals): Promise<CommandResult>;
}

const running = new Set<RunningCommand>();

export async function stopAllCommands(signal?: NodeJS.Signals): Promise<void> {
  await Promise.all([...running].map((command) => command.stop(signal)));
}

/** Starts a command in a process group of its own. */
export function startCommand(
  command: string,
  args: string[],
  options: { cwd: string; env: Environment; input?: string },
): RunningCommand {
  const subprocess = execa(command, args, {
    ...options,
    input: options.input ?? '',
    extendEnv: false,
    reject: false,
    detached: true,
    all: true,
  });
  let printed = '';
  let consumed = 0;
  let ended = false;
  let wake = (): void => {};
  const output = (): string => stripVTControlCharacters(printed);
  subprocess.all.on('data', (chunk: Buffer) => {
    printed += chunk.toString();
    wake();
  });
  const result = subprocess.then(({ exitCode, stdout, stderr, all, code, shortMessage }) => {
    ended = true;
    running.delete(started);
    wake();
    return {
      exitCode,
      stdout: stripVTControlCharacters(stdout),
      stderr: stripVTControlCharacters(stderr),
      output: code === 'ENOENT' ? String(shortMessage) : stripVTControlCharacters(all),
    };
  });

  const started: RunningCommand = {
    pid: subprocess.pid,
    result,
    output,
    async waitFor(pattern) {
      for (;;) {
        const fresh = output().slice(consumed);
        const match = pattern.exec(fresh);
        if (match) {
          consumed += match.index + match[0].length;
          return fresh.slice(0, match.index + match[0].length);
        }
        if (ended) throw new Error(`${command} ended without printing ${pattern}:\n${output()}`);
        await new Promise<void>((resolve) => (wake = resolve));
      }
    },
    stop(signal = 'SIGINT') {
      try {
        if (!ended && subprocess.pid !== undefined) process.kill(-subprocess.pid, signal);
      } catch {
        // The group ended a moment ago.
      }
      return result;
    },
  };
  running.add(started);
  return started;
}
