// Where a workflow gets `plt` from.
import { fileURLToPath } from 'node:url';
import { TARBALL_FOLDER } from '@plt/archive-format/rules';
import { UserError } from '@plt/user-error';
import { packageManager, PLUGIN, specifierOf, type PackageManager } from './manifest.ts';
import { oneFile } from './one-file.ts';
import type { Tree } from './tree.ts';

export const SCRIPT = `${TARBALL_FOLDER}/plt.cjs`;

export type PltSource =
  | { kind: 'package'; manager: PackageManager }
  | { kind: 'download'; url: string; sha256: string }
  | { kind: 'script' };

export interface Download {
  /** The address from which a new workflow downloads the executable for Linux. */
  pltUrl?: string;
  /** The hash that it must have. */
  pltSha256?: string;
}

export function pltSource(tree: Tree, nx: boolean, { pltUrl: url, pltSha256: sha256 }: Download): PltSource {
  if (url === undefined && sha256 === undefined)
    return nx || specifierOf(tree, PLUGIN)
      ? { kind: 'package', manager: packageManager(tree) }
      : { kind: 'script' };
  if (nx)
    throw new UserError('--plt-url is for a workspace without Nx', {
      hint: `Nx loads ${PLUGIN} from node_modules, so leave the flag out`,
    });
  const hint = 'give the address of plt-linux-x64, and the hash in plt-linux-x64.sha256';
  if (url === undefined || sha256 === undefined)
    throw new UserError('--plt-url and --plt-sha256 go together', { hint });
  // GitHub would evaluate `${{`.
  if (!/^https?:\/\/[^\s{}]+$/.test(url) || !URL.canParse(url))
    throw new UserError(`--plt-url must be an http or https address, but it is ${JSON.stringify(url)}`, {
      hint,
    });
  if (!/^[\da-f]{64}$/i.test(sha256))
    throw new UserError(`--plt-sha256 must be 64 hexadecimal digits, but it is ${JSON.stringify(sha256)}`, {
      hint,
    });
  return { kind: 'download', url, sha256: sha256.toLowerCase() };
}

/** The running `plt` as the text of SCRIPT, unless the workspace has that build already. */
export function newScript(tree: Tree): string | undefined {
  const script = oneFile(fileURLToPath(new URL('.', import.meta.url)));
  const firstLine = (text: string | null): string | undefined => text?.split(/\r?\n/, 1)[0];
  return firstLine(tree.read(SCRIPT, 'utf-8')) === firstLine(script) ? undefined : script;
}
