import { fail, run, succeeds } from './command.js';

const UPDATE = ['apt-get', 'update'];
const INSTALL = ['apt-get', 'install', '--yes', '--no-install-recommends', 'racket'];

/** Installs Debian's Racket if there is no Racket, or says how to. Only this repo's own scripts do so. */
export function installRacket() {
  if (succeeds('racket', ['--version'])) return;
  if (!succeeds('apt-get', ['--version'])) {
    const how =
      process.platform === 'darwin'
        ? 'with `brew install --cask racket`'
        : "with your system's package manager, or from https://download.racket-lang.org";
    fail(`Racket is not on PATH. Install it ${how}, then run this command again.`);
  }
  const prefix = process.getuid() === 0 ? [] : ['sudo'];
  const commands = [UPDATE, INSTALL].map((command) => [...prefix, ...command]);
  const shown = commands.map((command) => command.join(' ')).join(' && ');
  if (prefix.length > 0 && !succeeds('sudo', ['--non-interactive', 'true'])) {
    fail(
      `Racket is not on PATH, and installing it needs root. Run this, then this command again:\n  ${shown}`,
    );
  }
  console.log(`Racket is not on PATH. Installing Debian's package now:\n  ${shown}`);
  for (const [program, ...args] of commands) run(program, args, { DEBIAN_FRONTEND: 'noninteractive' });
}
