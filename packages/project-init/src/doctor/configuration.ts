import { existsSync } from 'node:fs';
import { readTextIfPresent } from '@plt/atomic-file';
import { join } from '@plt/system';
import { child, STATE_FOLDER } from '@plt/workspace-files';
import type { Session } from '@plt/workspace-session';
import { parse } from 'jsonc-parser';
import type { Check } from './finding.ts';

const PLUGIN = 'nx-plugin-plt';

export function missingPlugin({ root }: Session): Pick<Check, 'findings' | 'skipped'> {
  const text = readTextIfPresent(join(root, 'nx.json'));
  if (text === undefined) return { findings: [], skipped: 'this workspace does not use Nx' };
  const { plugins } = Object(parse(text)) as { plugins?: unknown };
  const isOurs = (entry: unknown): boolean =>
    entry === PLUGIN || (entry as { plugin?: unknown } | null)?.plugin === PLUGIN;
  if (Array.isArray(plugins) && plugins.some(isOurs)) return { findings: [] };
  const fix = `run \`npx nx g ${PLUGIN}:init\``;
  return { findings: [{ level: 'problem', text: `nx.json does not list ${PLUGIN}`, fix }] };
}

/** Git itself is asked, since rules can also be in a parent folder or in its own configuration. */
export async function missingIgnoreRules(session: Session): Promise<Pick<Check, 'findings' | 'skipped'>> {
  const { root, options, workspace, env } = session;
  const sources = workspace.projects.filter(
    ({ archive, locked, kind }) => !archive && !locked && kind !== 'planet',
  );
  // A workspace that an earlier release set up has no rule for these, and needs none until it writes there.
  const isInUse = (folder: string): boolean =>
    ![options.outputs.exe, options.outputs.pkgs, options.outputs.coverage].includes(folder) ||
    existsSync(join(root, folder));
  const rules = new Map([
    ...sources.map((project) => [child(project.root, 'compiled/main_rkt.zo'), 'compiled/'] as const),
    ...options.outputFolders.filter(isInUse).map((folder) => [`${folder}/output`, `/${folder}`] as const),
    ...(existsSync(join(root, STATE_FOLDER)) ? [[`${STATE_FOLDER}/file`, `/${STATE_FOLDER}`] as const] : []),
    ...(existsSync(join(root, 'nx.json')) ? [['.nx/workspace-data/file', '.nx/'] as const] : []),
  ]);
  const { execa } = await import('execa');
  const { exitCode, stdout } = await execa('git', ['check-ignore', '--no-index', '--stdin', '-z'], {
    cwd: root,
    env,
    extendEnv: false,
    input: [...rules.keys()].map((path) => `./${path}\0`).join(''),
    reject: false,
  });
  if (exitCode !== 0 && exitCode !== 1) return { findings: [], skipped: 'needs a git repository' };
  const ignored = new Set(stdout.split('\0'));
  const missing = new Set([...rules].flatMap(([path, rule]) => (ignored.has(`./${path}`) ? [] : rule)));
  if (missing.size === 0) return { findings: [] };
  const text = 'git does not ignore every output';
  return { findings: [{ level: 'problem', text, fix: `add to .gitignore: ${[...missing].join(' ')}` }] };
}
