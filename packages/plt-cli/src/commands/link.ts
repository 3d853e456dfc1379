import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import type { Command } from 'commander';
import type { Event, Events } from '@plt/event-stream';
import type { Toolchain } from '@plt/racket-bridge';
import { join, realPath } from '@plt/system';
import { inWorkspace } from '../open-session.ts';
import { showing } from '../showing.ts';

export function register(program: Command): void {
  program
    .command('link')
    .description('make plain `racket`, and so every editor, see this workspace and its locked packages')
    .option('--force', 'hide the installed packages that have the same modules, until `plt unlink`')
    .option('-D, --no-docs', "do not render the workspace's manuals for the editor's help")
    .option('--locked-docs', "also render the manuals of locked packages for the editor's help")
    .addHelpText('after', '\nExample:\n  plt link && drracket')
    .action(
      async ({
        force = false,
        docs,
        lockedDocs,
      }: {
        force?: boolean;
        docs: boolean;
        lockedDocs?: boolean;
      }) => {
        await setUpForEditors();
        await forEditors(
          (name) => `editors lack the help of ${name}`,
          (events) =>
            inWorkspace(
              async (session, { link, planManuals, renderManuals, showLockedManuals }) => {
                const { toolchain } = (await session.register()).installation;
                const changes = await link(toolchain, session.root, force);
                report(changes, toolchain, `Racket ${toolchain.version} sees ${session.root}`);
                if (docs && planManuals(session.workspace).size > 0) await renderManuals(session, {});
                if (lockedDocs) await showLockedManuals(session);
              },
              { events },
            ),
        );
      },
    );
  program
    .command('unlink')
    .description('undo `plt link`, for this workspace and for every checkout that is gone')
    .addHelpText('after', '\nExample:\n  plt unlink')
    .action(async () => {
      const { findRoot, unlink } = await import('@plt/setup-engine');
      const root = realPath(findRoot(process.cwd()));
      const toolchain = await toolchainAt(root);
      report(await unlink(toolchain, root), toolchain, `${root} is not linked`);
    });
}

export async function setUpForEditors(): Promise<void> {
  const { setupWith } = await import('@plt/setup-engine');
  await forEditors(
    (name) => `${name} is not set up`,
    (events) => setupWith(events),
  );
}

/** A fault in a collection is only a warning, since it is mended in the editor. */
async function forEditors(
  lack: (name: string) => string,
  work: (events: Events) => Promise<unknown>,
): Promise<void> {
  const { textOf } = await import('@plt/event-stream');
  await showing({}, (events, show) => {
    const warn = (name: string, event: Event): void =>
      show({ text: `warning: ${lack(name)}: ${textOf(event).join('\n')}`, stderr: true });
    return events.listening(
      (event) => {
        if (event.type === 'error') warn('a collection', event);
        else if ((event.type === 'step' || event.type === 'manual') && event.status === 'failure')
          warn(event.project, event);
      },
      () => work(events),
    );
  });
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
