// The setting `overrides`, as the lock sees it.
import {
  allDependencies,
  pinsOf,
  type Lock,
  type Overrides,
  type OwnPackage,
  type Unmet,
} from '@plt/catalog-client';
import { fromWorkspace, type Session, SETTINGS_FILE } from '@plt/workspace-session';

/** With each path as the lock spells it. */
export function overridesOf({ root, options }: Session): Overrides {
  return new Map(
    [...options.overrides].map(([name, source]) => [
      name,
      source && (fromWorkspace(root, '.', { name, source }).source ?? source),
    ]),
  );
}

/** A line for each override that came (`+`) or went (`-`). */
export function changedOverrides(before: Lock | undefined, after: Lock): string[] {
  const onlyIn = (one: Lock | undefined, other: Lock | undefined, sign: string): string[] =>
    [...(one?.overrides ?? [])]
      .filter(([name, source]) => other?.overrides?.get(name) !== source)
      .map(([name, source]) => `${sign} override of ${name}: ${source || 'dropped'}`);
  return [...onlyIn(before, after, '-'), ...onlyIn(after, before, '+')];
}

/** Warnings. A misspelt name would otherwise do nothing, in silence. */
export function unusedOverrides({ overrides, packages }: Lock, own: OwnPackage[]): string[] {
  const asked = [...own, ...[...packages.values()].flatMap(pinsOf)].flatMap(allDependencies);
  return [...(overrides?.keys() ?? [])]
    .filter((name) => !asked.some((each) => each.name === name))
    .map((name) => `\`overrides\` has \`${name}\`, but no package depends on it`);
}

/** For packages that a dependency asks for, which the user cannot take out of an info file. */
export function overridesHint(unmet: Unmet[], overrides: Overrides): string | undefined {
  const names = unmet.flatMap(({ request: { name, chain } }) =>
    chain.length > 1 && !overrides.has(name) ? name : [],
  );
  if (names.length === 0) return undefined;
  const entries = [...new Set(names)].map((name) => `"${name}": false`).join(', ');
  return `to do without a package, put "overrides": { ${entries} } in ${SETTINGS_FILE}; in place of false, a URL or a path replaces it`;
}
