export { type Launcher, launchersOf } from './launchers.ts';
export type { Placement } from './placement.ts';
export { type LauncherFile, launcherFileNames, renderLauncher } from './render.ts';
