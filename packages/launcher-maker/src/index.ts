export { type Launcher, launchersOf } from './launchers.ts';
export { type Placement, RACKET_RECORD } from './placement.ts';
export { type LauncherFile, launcherFileNames, renderLauncher } from './render.ts';
