// The Windows form. It has not been run on Windows.
import { win32 } from 'node:path';
import type { Launcher } from './launchers.ts';
import { ADDON_FOLDER, type Placement } from './placement.ts';

export function batchFile({ gui, flags }: Launcher, { rootFromBin, racket }: Placement): string {
  const inWorkspace = /[\\/]/.test(racket) && !win32.isAbsolute(racket);
  const program = `"${inWorkspace ? '%plt_root%\\' : ''}${windowsPath(racket)}"`;
  const racketFlags = [...(gui ? ['-I', 'racket/gui/init'] : []), ...flags];
  const command = racketFlags.some((flag) => /[\r\n]/.test(flag))
    ? ['echo %~n0: a batch file cannot pass a flag that holds a line break 1>&2', 'exit /b 1']
    : [`${program} -N "%~f0" ${racketFlags.map(argument).join(' ')} %*`, 'exit /b %ERRORLEVEL%'];
  return [
    '@echo off',
    'rem Made by nx-plugin-plt from an info file. The next setup replaces it. Untested on Windows.',
    'setlocal DisableDelayedExpansion',
    // The file is UTF-8, which `cmd` does not assume.
    ...(/\P{ASCII}/u.test(rootFromBin + racket + flags.join('')) ? ['chcp 65001 >nul'] : []),
    `for %%R in ("%~dp0${windowsPath(rootFromBin)}") do set "plt_root=%%~fR"`,
    `set "plt_addon=%plt_root%\\${windowsPath(ADDON_FOLDER)}"`,
    // Windows has no empty variables, so a launcher that another one started is known by its add-on folder.
    'if not defined PLT_USER_ADDON_DIR if not "%PLTADDONDIR%"=="%plt_addon%" set "PLT_USER_ADDON_DIR=%PLTADDONDIR%"',
    'set "PLTADDONDIR=%plt_addon%"',
    ...command,
    '',
  ].join('\r\n');
}

function windowsPath(path: string): string {
  return path.replaceAll('/', '\\').replaceAll('%', '%%');
}

// Quoted once for the program's own parsing of its command line, then again for `cmd`.
function argument(text: string): string {
  const quoted = `"${text.replace(/(\\*)"/g, '$1$1\\"').replace(/\\+$/, '$&$&')}"`;
  return quoted.replace(/["^&|<>()]/g, '^$&').replaceAll('%', '%%');
}
