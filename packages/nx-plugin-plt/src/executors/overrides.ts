import type { TargetConfiguration } from '@nx/devkit';
import { UserError } from '@plt/user-error';
import { KEYS_FOLDER, NEVER_REPEATS } from '../cache/own-inputs.ts';

/**
 * `targetDefaults` and project.json replace an inferred list, where a user means to add to it or means another
 * kind of project. A result stored under what is left of the key could be served stale, so none is made.
 */
export function replacedKey(name: string, target: TargetConfiguration | undefined): UserError | undefined {
  // Should a user have `setup` cached under a key of their own, the hook after the tasks checks the bytecode in its place.
  if (!target?.cache || target.options?.step === 'setup') return undefined;
  const { inputs = [], dependsOn = [], executor, metadata } = target;
  if (executor?.endsWith(':exec'))
    return new UserError(
      `\`${name}\` has \`cache: true\`, so Nx could replay it after a file that it read has changed`,
      {
        hint: 'set `cache` to false for it; the executor keeps its own results',
      },
    );
  if (
    inputs.some(
      (input) => typeof input === 'object' && 'runtime' in input && input.runtime === NEVER_REPEATS.runtime,
    )
  )
    return undefined;
  const hasKeyFile = inputs.some((input) => JSON.stringify(input).includes(`/${KEYS_FOLDER}/`));
  const waits = dependsOn.some((entry) => typeof entry === 'object' && entry.projects !== undefined);
  const field = !hasKeyFile ? 'inputs' : metadata?.waitsForCollections && !waits ? 'dependsOn' : undefined;
  if (!field) return undefined;
  return new UserError(
    `the \`${field}\` that the plugin inferred for \`${name}\` have been replaced, so a cached result could be stale`,
    {
      hint: `add "..." to that list in nx.json or project.json; if it is meant for other projects, add "${executor}": {} to targetDefaults`,
    },
  );
}
