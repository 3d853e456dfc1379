import type { Launcher } from './launchers.ts';
import { ADDON_FOLDER, RACKET_RECORD, type Placement } from './placement.ts';

const X_FLAGS_WITH_VALUE = [
  ...['-display', '-geometry', '-bg', '-background', '-fg', '-foreground', '-font', '-name'],
  ...['-selectionTimeout', '-title', '-xnllanguage', '-xrm'],
];
const X_SWITCHES = ['-iconic', '-rv', '-reverse', '+rv', '-synchronous', '-singleInstance'];

/** The POSIX form. Its variables start with `plt_`, so that none replaces one that the user exported. */
export function shellScript({ gui, flags }: Launcher, { rootFromBin, racket }: Placement): string {
  const inWorkspace = racket.includes('/') && !racket.startsWith('/');
  return `#!/bin/sh
# Made by nx-plugin-plt from an info file. The next setup replaces it.

# Sets plt_file to the file behind a chain of symbolic links, and plt_folder to its real folder.
plt_follow() {
  plt_file=$1
  while :; do
    case $plt_file in /*) ;; *) plt_file=./$plt_file ;; esac
    [ -h "$plt_file" ] || break
    plt_link=$(readlink "$plt_file") || exit
    case $plt_link in /*) plt_file=$plt_link ;; *) plt_file=\${plt_file%/*}/$plt_link ;; esac
  done
  plt_folder=$(CDPATH= cd -P "\${plt_file%/*}/" && pwd -P) || exit
}

plt_follow "$0"
plt_root=$(CDPATH= cd -P "$plt_folder"/${quote(rootFromBin)} && pwd -P) || exit

# The workspace takes the place of the user's add-on folder, which is passed on under another name.
export PLT_USER_ADDON_DIR="\${PLT_USER_ADDON_DIR-\${PLTADDONDIR-}}"
export PLTADDONDIR="$plt_root/${ADDON_FOLDER}"
# Another PLaneT folder would hide the locked packages.
[ ! -f "$plt_root/planet.lock.json" ] || unset PLTPLANETDIR

plt_wanted=${inWorkspace ? '$plt_root/' : ''}${quote(racket)}
if ! plt_racket=$(command -v -- "$plt_wanted") || [ ! -x "$plt_racket" ]; then
  printf '%s: cannot find Racket (%s)\\n  hint: install Racket and put it on PATH\\n' "$0" "$plt_wanted" >&2
  exit 127
fi

# Another Racket is asked for its version, since it may find neither the collections nor bytecode that it can load.
plt_record=$PLTADDONDIR/${RACKET_RECORD}
if [ -r "$plt_record" ] && { read -r plt_used && read -r plt_version; } <"$plt_record" &&
  { [ "$plt_racket" != "$plt_used" ] || [ "$plt_racket" -nt "$plt_record" ]; }; then
  case \${PLTCOMPILEDROOTS-}:$("$plt_racket" --version) in
    *'@(version)'* | *"v$plt_version"[!.0-9]*) ;;
    *)
      printf '%s: the workspace was set up for Racket %s, but %s is another version\\n  hint: run plt setup again\\n' \\
        "$0" "$plt_version" "$plt_racket" >&2
      exit 1 ;;
  esac
fi
${gui ? guiEnding(flags) : `exec "$plt_racket" -N "$0" ${words(flags)}"$@"`}
`;
}

// GRacket takes X flags only before all others, so the user's leading ones move ahead of the launcher's.
function guiEnding(flags: string[]): string {
  const count = countXFlags(flags);
  const rest = flags.slice(count);
  const start = `exec "$plt_gracket" ${words(flags.slice(0, count))}`;
  return `
# GRacket is beside Racket or in its lib folder. Where it is neither, Racket loads the GUI library itself.
plt_follow "$plt_racket"
for plt_gracket in "$plt_folder/gracket" "$plt_folder/../lib/gracket" "$plt_folder/../lib/racket/gracket" ''; do
  [ -x "$plt_gracket" ] && break
done
[ -n "$plt_gracket" ] || exec "$plt_racket" -N "$0" -I racket/gui/init ${words(rest)}"$@"

# Leading X flags go before the launcher's own. Only references to the arguments are evaluated, never their text.
plt_x= plt_rest= plt_index=0 plt_expect=flag
for plt_argument do
  plt_index=$((plt_index + 1))
  case $plt_expect:$plt_argument in
    value:*) plt_expect=flag ;;
    ${X_FLAGS_WITH_VALUE.map((flag) => `flag:${flag}`).join('|')}) plt_expect=value plt_flag=$plt_argument ;;
    ${X_SWITCHES.map((flag) => `flag:${flag}`).join('|')}) ;;
    *) plt_expect=other plt_rest="$plt_rest \\"\\\${$plt_index}\\""; continue ;;
  esac
  plt_x="$plt_x \\"\\\${$plt_index}\\""
done
if [ "$plt_expect" = value ]; then
  printf '%s: the X flag %s needs a value\\n' "$0" "$plt_flag" >&2
  exit 1
fi
eval "set -- $plt_x "${quote(`-N "$0" ${words(rest)}`)}"$plt_rest"
${start}"$@"`;
}

function countXFlags(flags: string[]): number {
  let count = 0;
  for (;;) {
    const flag = flags[count] ?? '';
    if (X_FLAGS_WITH_VALUE.includes(flag)) count += 2;
    else if (X_SWITCHES.includes(flag)) count += 1;
    else return count;
  }
}

function words(texts: string[]): string {
  return texts.map((text) => `${quote(text)} `).join('');
}

function quote(text: string): string {
  return `'${text.replaceAll("'", `'\\''`)}'`;
}
