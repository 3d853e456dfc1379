// What the action knows of the disk and of Racket. Its tests give it a checkout in memory.
import { bytecodePlaces, workspaceEnvironment, type Environment, type Stamp } from '@plt/racket-bridge';
import { isAbsolute } from '@plt/system';
import { isWithin } from '@plt/workspace-files';
import { type Inputs, LIBRARY } from '@plt/workspace-session';
import { RealDisk, type Disk } from './disk.ts';

export interface Racket {
  /** Of Racket and of this build of the plugin. */
  identity: string;
  /** Its own folders, which are elsewhere on another machine, by the names that stand for them. Innermost first. */
  folders: Record<string, string> & { collects: string };
  linksFiles: string[];
  /** An environment as a Racket that we start has it. */
  environmentOf(env: Environment): Environment;
  /** Whether the path is in an installed package, the user's included. */
  holds(path: string): boolean;
  /** The folders of a top-level collection, the workspace's first. */
  suppliersOf(collection: string): string[];
  packageOf(modulePath: string): string;
  /** The file that an import's key names: relative if it is in the workspace. */
  resolve(key: string): string | undefined;
  /** The keys of the workspace's modules that an installed one imports. */
  workspaceImportsOf(key: string): string[];
  /** Where Racket would look for a source's bytecode. */
  bytecodeOf(file: string): string[];
}

export interface Checkout {
  root: string;
  platform: NodeJS.Platform;
  disk: Disk;
  racket: Racket;
}

/** The bytecode that a piece of work runs on. */
export interface Modules {
  /** By an import's key. Undefined for a workspace module that is not known to have current bytecode. */
  stampOf(key: string): Omit<Stamp, 'time'> | undefined;
  /** The workspace modules that a current module was compiled against. */
  importsOf(file: string): string[];
}

const checkouts = new WeakMap<Inputs, Checkout>();

export function checkoutOf(inputs: Inputs): Checkout {
  const checkout = checkouts.get(inputs) ?? {
    root: inputs.workspace.root,
    platform: process.platform,
    disk: new RealDisk(inputs.hashes),
    racket: racketOf(inputs),
  };
  checkouts.set(inputs, checkout);
  return checkout;
}

function racketOf(inputs: Inputs): Racket {
  const { workspace, installation, hashes } = inputs;
  const { folders, packageFolders, config, user, share, linksFiles, compiledRoots } = installation.toolchain;
  const packages = Object.fromEntries(packageFolders.map((folder, index) => [`pkgs${index}`, folder]));
  const environments = new WeakMap<Environment, Environment>();
  return {
    identity: inputs.toolchain,
    folders: { ...packages, ...folders, config, user, share },
    linksFiles,
    environmentOf(env) {
      if (!environments.has(env)) environments.set(env, workspaceEnvironment(workspace.root, env));
      return environments.get(env) ?? env;
    },
    holds: (path) => installation.holds(path),
    suppliersOf: (collection) => [
      ...workspace.projects.flatMap((each) =>
        each.collection === collection ? hashes.absolute(each.root) : [],
      ),
      ...installation.foldersOf(collection),
    ],
    packageOf(modulePath) {
      const file = inputs.resolve(`${LIBRARY}${modulePath}${modulePath.includes('/') ? '' : '/main'}.rkt`);
      if (file === undefined) return '';
      if (!isAbsolute(file)) return workspace.ownerOf(file)?.package.name ?? '';
      return installation.packages().find(({ directory }) => isWithin(file, directory))?.name ?? '';
    },
    resolve: (key) => inputs.resolve(key),
    workspaceImportsOf: (key) => inputs.workspaceImportsOf(key),
    bytecodeOf: (file) => bytecodePlaces(hashes.absolute(file), compiledRoots),
  };
}
