// Nx loads a project's `.env` files for a task that runs alone, but not for a batch or a hook, and a task that
// checks its dependencies' bytecode has the wrong project's. So each environment is worked out here, by Nx's rules.
import { readIfPresent } from '@plt/atomic-file';
import type { Environment } from '@plt/racket-bridge';
import type { SessionOptions } from '@plt/setup-engine';
import { join } from '@plt/system';
import { child } from '@plt/workspace-files';
import { parse } from 'dotenv';
import { expand } from 'dotenv-expand';

export interface TaskName {
  projectRoot: string;
  target: string;
  configuration?: string;
}

export class TaskEnvironments {
  readonly #root: string;
  readonly #loads: boolean;
  readonly #caches: boolean;
  readonly #tables = new Map<string, Record<string, string>>();
  /** The process's, without what Nx has loaded into it. */
  readonly #bare: Environment;

  /** `env` is a process's, and `own` the task that it was started for, if it is not a batch or a hook. */
  constructor(root: string, env: Environment, own?: TaskName) {
    this.#root = root;
    this.#loads = env.NX_LOAD_DOT_ENV_FILES !== 'false';
    this.#caches = env.NX_SKIP_NX_CACHE !== 'true' && env.NX_DISABLE_NX_CACHE !== 'true';
    this.#bare = { ...env };
    for (const file of filesOf(own ?? { projectRoot: '.', target: '' })) {
      const others = Object.entries(env).filter(([name]) => !(name in this.#tableOf(file)));
      const loaded = this.#load(Object.fromEntries(others), [file]);
      for (const name of Object.keys(this.#tableOf(file)))
        if (loaded[name] === this.#bare[name]) Reflect.deleteProperty(this.#bare, name);
    }
  }

  of(task: TaskName): Environment {
    return this.#load(this.#bare, filesOf(task));
  }

  /** Each project is compiled in the environment of its own `compile` task, whichever task does it. */
  forSession(compile: string): Pick<SessionOptions, 'env' | 'projectVariables' | 'cache'> {
    const env = this.of({ projectRoot: '.', target: compile });
    return {
      env,
      cache: this.#caches,
      projectVariables: ({ root }, { tree }) => {
        if (![...tree.list(root).files].some((name) => name.includes('.env'))) return undefined;
        // In watch mode, the files may have changed.
        this.#tables.clear();
        const own = Object.entries(this.of({ projectRoot: root, target: compile }));
        const differences = own.filter(([name, value]) => env[name] !== value);
        return differences.length > 0 ? Object.fromEntries(differences) : undefined;
      },
    };
  }

  /** A variable that is set already wins, and then the first file that has it. */
  #load(env: Environment, files: string[]): Environment {
    const parsed = Object.assign({}, ...files.map((file) => this.#tableOf(file)).reverse()) as Record<
      string,
      string
    >;
    if (Object.keys(parsed).length === 0) return env;
    const processEnv = { ...parsed, ...env } as Record<string, string>;
    expand({ parsed, processEnv });
    return processEnv;
  }

  #tableOf(file: string): Record<string, string> {
    const table =
      this.#tables.get(file) ?? parse((this.#loads && readIfPresent(join(this.#root, file))) || '');
    this.#tables.set(file, table);
    return table;
  }
}

function filesOf({ projectRoot, target, configuration }: TaskName): string[] {
  const labels = [...(configuration ? [`${target}.${configuration}`, configuration] : []), target].filter(
    Boolean,
  );
  const names = [
    ...labels.flatMap((label) => [
      `.env.${label}.local`,
      `.env.${label}`,
      `.${label}.local.env`,
      `.${label}.env`,
    ]),
    ...['.env.local', '.local.env', '.env'],
  ];
  return [...new Set([projectRoot, '.'])].flatMap((folder) => names.map((name) => child(folder, name)));
}
