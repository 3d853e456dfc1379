import { batchFile } from './batch-file.ts';
import type { Launcher } from './launchers.ts';
import type { Placement } from './placement.ts';
import { shellScript } from './shell-script.ts';

export interface LauncherFile {
  name: string;
  content: string;
  mode: number;
}

const FORMS = [
  { suffix: '', render: shellScript, mode: 0o755 },
  { suffix: '.cmd', render: batchFile, mode: 0o644 },
];

export function launcherFileNames(launcher: Launcher): string[] {
  return FORMS.map(({ suffix }) => launcher.name + suffix);
}

/** The files to put in the bin folder. They hold no path of the checkout, so they can be cached and moved. */
export function renderLauncher(launcher: Launcher, placement: Placement): LauncherFile[] {
  return FORMS.map(({ suffix, render, mode }) => ({
    name: launcher.name + suffix,
    content: render(launcher, placement),
    mode,
  }));
}
