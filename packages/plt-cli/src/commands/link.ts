import { existsSync, mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Command } from 'commander';
import type { Toolchain } from '@plt/racket-bridge';
import { inWorkspace } from '../open-session.ts';
import { Display } from '../terminal.ts';

export function register(program: Command): void {
  program
    .command('link')
    .description('make plain `racket`, and so every editor, see this workspace and its locked packages')
    .option('--force', 'hide the installed packages that have the same modules, until `plt unlink`')
    .option('-D, --no-docs', "do not render the workspace's manuals for the editor's help")
    .addHelpText('after', '\nExample:\n  plt link && drracket')
    .action(async ({ force = false, docs }: { force?: boolean; docs: boolean }) => {
      await setUpForEditors();
      await inWorkspace(async (session, { link, planManuals, renderManuals }) => {
        const { toolchain } = (await session.register()).installation;
        const changes = await link(toolchain, session.root, force);
        report(changes, toolchain, `Racket ${toolchain.version} sees ${session.root}`);
        if (!docs || planManuals(session.workspace).size === 0) return;
        const display = new Display();
        await renderManuals(session, {
          reporter: { notice: display.print, progress: display.progress },
          finished: (name, { success, messages }) => {
            if (!success) console.error(`warning: editors lack the help of ${name}: ${messages.join('\n')}`);
          },
        }).finally(() => display.clear());
      });
    });
  program
    .command('unlink')
    .description('undo `plt link`, for this workspace and for every checkout that is gone')
    .addHelpText('after', '\nExample:\n  plt unlink')
    .action(async () => {
      const { findRoot, unlink } = await import('@plt/setup-engine');
      const root = realpathSync(findRoot(process.cwd()));
      const toolchain = await toolchainAt(root);
      report(await unlink(toolchain, root), toolchain, `${root} is not linked`);
    });
}

/** Fetches and compiles. A fault in a collection is only a warning, since it is mended in the editor. */
export async function setUpForEditors(): Promise<void> {
  const { setup } = await import('@plt/setup-engine');
  const display = new Display();
  const reporter = { notice: display.print, progress: display.progress };
  const { results } = await setup({ reporter }).finally(() => display.clear());
  for (const { project, status, messages } of results)
    if (status === 'failure') console.error(`warning: ${project} is not set up: ${messages.join('\n')}`);
}

/** Leaves nothing behind in a folder that is no workspace. */
async function toolchainAt(root: string): Promise<Toolchain> {
  const { readOptions } = await import('@plt/setup-engine');
  const { ADDON_FOLDER, findRacket, findToolchain } = await import('@plt/racket-bridge');
  const { racket } = readOptions(root);
  if (existsSync(join(root, ADDON_FOLDER))) return findToolchain(root, racket, process.env);
  const scratch = mkdtempSync(join(tmpdir(), 'plt-'));
  try {
    return await findToolchain(scratch, findRacket(root, racket, process.env), process.env);
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}

function report(changes: string[], { user, version }: Toolchain, otherwise: string): void {
  const last = `Changed the links of Racket ${version}, in ${user}`;
  console.log(changes.length > 0 ? [...changes, last].join('\n') : otherwise);
}
