import type { ReadStream } from 'node:tty';

const [CTRL_C, CTRL_D, CTRL_Z] = ['\x03', '\x04', '\x1a'];

/**
 * Calls a key's action as soon as it is pressed, until the function that it gives is called. The terminal sends no
 * signals meanwhile, so Ctrl-C and Ctrl-Z are seen to here.
 */
export function listenForKeys(terminal: ReadStream, actions: Record<string, () => void>): () => void {
  const takeOver = (): void => void terminal.setRawMode(true);
  const suspend = (): void => {
    if (process.platform === 'win32') return;
    terminal.setRawMode(false);
    process.once('SIGCONT', takeOver);
    // As the terminal would, it stops the whole job, with any program that has started this one.
    process.kill(0, 'SIGTSTP');
  };
  const byKey = new Map(
    Object.entries({ ...actions, [CTRL_C]: actions.q, [CTRL_D]: actions.q, [CTRL_Z]: suspend }),
  );
  // An arrow key, or text that is pasted, comes as several characters at once.
  const pressed = (data: Buffer): void => byKey.get(data.toString())?.();
  const hungUp = (): void => actions.q?.();
  takeOver();
  terminal.on('data', pressed).on('error', hungUp);
  return () => {
    process.off('SIGCONT', takeOver);
    terminal.off('data', pressed).setRawMode(false).pause();
  };
}
