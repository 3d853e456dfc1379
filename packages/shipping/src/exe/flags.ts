// An executable runs its launcher's own flags, so it behaves as the launcher does. This finds what they load.
import type { Launcher } from '@plt/launcher-maker';
import { UserError } from '@plt/user-error';

export interface Start {
  flags: string[];
  /** The collection paths that they require. */
  libraries: string[];
}

const SWITCHES = 'mnivVKzqUjdb';
const WITH_VALUE = 'leINWOL';
const LONG: Record<string, string> = {
  '--lib': 'l',
  '--eval': 'e',
  '--main': 'm',
  '--repl': 'i',
  '--no-lib': 'n',
  '--no-init-file': 'q',
  '--no-user-path': 'U',
  '--name': 'N',
  '--warn': 'W',
};

export function startOf({ name, gui, flags, location }: Launcher): Start {
  const refuse = (reason: string): UserError =>
    new UserError(`the launcher \`${name}\` cannot be made an executable, because ${reason}`, {
      location,
      hint: 'name its module by a collection path, as in ("-l-" "tally/main")',
    });
  const given: [letter: string, value: string][] = [];
  const rest = [...flags];
  while (rest[0]?.startsWith('-') && rest[0] !== '--' && given.at(-1)?.[0] !== '-') {
    const flag = rest.shift() ?? '';
    for (const letter of LONG[flag] ?? flag.slice(1)) {
      const isKnown =
        (SWITCHES + WITH_VALUE + '-').includes(letter) && (flag in LONG || !flag.startsWith('--'));
      if (!isKnown) throw refuse(`it has the flag ${flag}`);
      const value = WITH_VALUE.includes(letter) ? rest.shift() : '';
      if (value === undefined) throw refuse(`its flag ${flag} has no value`);
      given.push([letter, value]);
    }
  }
  const valuesOf = (wanted: string): string[] =>
    given.flatMap(([letter, value]) => (letter === wanted ? value : []));
  const [first] = given.find(([letter]) => 'lei'.includes(letter)) ?? [];
  if (first === undefined) throw refuse('its flags require no library');
  // Racket requires its initial library before an expression or a prompt, but not in an embedding executable.
  const hasInitial = first !== 'l' && valuesOf('n').length === 0;
  const initial = hasInitial ? [valuesOf('I').at(-1) ?? (gui ? 'racket/gui/init' : 'racket/init')] : [];
  return {
    flags: [...initial.flatMap((library) => ['-l', library]), ...flags],
    libraries: [...initial, ...valuesOf('l')].map(collectionPath),
  };
}

/** As a file: `tally` is `tally/main.rkt`. */
export function collectionPath(library: string): string {
  if (!library.includes('/')) return library.includes('.') ? `mzlib/${library}` : `${library}/main.rkt`;
  return /\.[^/]*$/.test(library) ? library : `${library}.rkt`;
}
