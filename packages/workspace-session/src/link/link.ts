// `plt link` and `plt unlink`. A workspace is linked as collections and not as packages: `raco pkg install` would
// take a linked package for a dependency that it need not fetch, and what it installed would break on `plt unlink`.
import { existsSync } from 'node:fs';
import { withLock } from '@plt/atomic-file';
import type { Events } from '@plt/event-stream';
import type { Toolchain } from '@plt/racket-bridge';
import { join } from '@plt/system';
import { UserError } from '@plt/user-error';
import { isWithin, sortedSet } from '@plt/workspace-files';
import { keepHelpOf, showHelp, type HelpGroup, type ManualHelp } from './editor-help.ts';
import { clash, hiddenBy } from './hiding.ts';
import { placeLinks } from './link-path.ts';
import { offerOf } from './offer.ts';
import { readRecord, writeRecord, type Linked } from './record.ts';
import { writeUserTables } from './user-tables.ts';

export const isLinked = (toolchain: Toolchain, root: string): boolean =>
  readRecord(toolchain).some((each) => each.root === root);

/** Links a registered workspace, ahead of all others. Gives a line for each change. */
export async function link(toolchain: Toolchain, root: string, force: boolean): Promise<string[]> {
  const offer = offerOf(toolchain, root);
  const hides = sortedSet(hiddenBy(toolchain, offer).map(({ what }) => what));
  const agreed = readRecord(toolchain).find((each) => each.root === root)?.hides ?? [];
  const unasked = hides.filter((what) => !agreed.includes(what));
  if (unasked.length > 0 && !force)
    throw new UserError(`linking would hide ${unasked.join(', ')}`, {
      hint: '`plt link --force` hides what is installed until `plt unlink`, and deletes nothing',
    });
  const changes = await change(toolchain, root, (all) => [
    { ...offer, hides },
    ...all.filter((each) => each.root !== root),
  ]);
  return [...changes, ...unasked.map((what) => `hid ${what}`)];
}

/** Gives a line for each change. */
export async function unlink(toolchain: Toolchain, root: string): Promise<string[]> {
  if (!existsSync(toolchain.user)) return [];
  const hid = readRecord(toolchain).find((each) => each.root === root)?.hides ?? [];
  const changes = await change(toolchain, root, (all) => all.filter((each) => each.root !== root));
  return [...changes, ...hid.map((what) => `restored ${what}`)];
}

/** Brings a linked workspace's links up to date, and says what changed. What would hide more than the user has agreed to is left out. */
export async function refreshLinks(toolchain: Toolchain, root: string, events: Events): Promise<void> {
  const hides = readRecord(toolchain).find((each) => each.root === root)?.hides;
  if (!hides) return;
  const offer = offerOf(toolchain, root);
  const refused = hiddenBy(toolchain, offer).filter(({ what }) => !hides.includes(what));
  for (const what of sortedSet(refused.map((each) => each.what)))
    events.warn(
      `plain Racket sees ${what}, and not this workspace's own\n  hint: to hide it, run \`plt link --force\``,
      'machine',
    );
  const isFree = (path: string): boolean => !refused.some(({ by }) => isWithin(path, by));
  const linked: Linked = {
    ...offer,
    links: offer.links.filter(({ directory }) => !refused.some(({ by }) => by === directory)),
    infos: offer.infos.filter(({ folder }) => isFree(folder)),
    planet: offer.planet.filter(({ directory }) => isFree(directory)),
    hides,
  };
  const changes = await change(toolchain, root, (all) =>
    all.map((each) => (each.root === root ? linked : each)),
  );
  if (changes.length > 0) events.emit({ type: 'notice', about: 'machine', text: changes.join('\n') });
}

/** Shows a workspace's manuals to editors, if plain Racket sees the workspace. */
export function linkManuals(
  toolchain: Toolchain,
  root: string,
  manuals: ManualHelp[],
  group?: HelpGroup,
): Promise<void> {
  return withLock(lockOf(toolchain), async () => {
    if (shownOf(readRecord(toolchain)).some((each) => each.root === root))
      await showHelp(toolchain, root, manuals, group);
  });
}

const lockOf = ({ user }: Toolchain): string => join(user, '.plt-links.lock');

/** Every change also forgets the checkouts that are gone. */
function change(toolchain: Toolchain, root: string, edit: (all: Linked[]) => Linked[]): Promise<string[]> {
  return withLock(lockOf(toolchain), async () => {
    const before = readRecord(toolchain);
    const after = withReplaced(edit(before).filter((each) => existsSync(each.root)));
    const [wasShown, shown] = [shownOf(before), shownOf(after)];
    const own = after.find((each) => each.root === root);
    if (own) placeLinks(toolchain, own);
    writeUserTables(toolchain, before, shown);
    writeRecord(toolchain, after);
    if (!own) placeLinks(toolchain, { root, links: [] });
    await keepHelpOf(
      toolchain,
      shown.map((each) => each.root),
    );

    const has = (all: Linked[], other: Linked): boolean => all.some((each) => each.root === other.root);
    const fateOf = (other: Linked): string[] => {
      if (!has(after, other)) return [`unlinked ${other.root}, which is gone`];
      if (has(shown, other) === has(wasShown, other)) return [];
      return has(shown, other)
        ? [`linked ${other.root} again`]
        : [`unlinked ${other.root}, which has some of the same modules, until \`plt unlink\` here`];
    };
    const [had, now] = [namesOf(wasShown, root), namesOf(shown, root)];
    return [
      ...had.filter((name) => !now.includes(name)).map((name) => `unlinked ${name}`),
      ...now.filter((name) => !had.includes(name)).map((name) => `linked ${name}`),
      ...before.filter((each) => each.root !== root).flatMap(fateOf),
    ];
  });
}

/** Of two that clash, the one that was linked later is seen. */
function withReplaced(all: Linked[]): Linked[] {
  const marked: Linked[] = [];
  for (const each of all)
    marked.push({ ...each, isReplaced: shownOf(marked).some((later) => clash(later, each)) });
  return marked;
}

function shownOf(all: Linked[]): Linked[] {
  return all.filter(({ isReplaced }) => !isReplaced);
}

function namesOf(all: Linked[], root: string): string[] {
  const { links = [], planet = [], shared = {} } = all.find((each) => each.root === root) ?? {};
  return [
    ...links.map(({ collection, directory }) => `${collection} (${directory})`),
    ...planet.map(({ owner, name, directory }) => `${owner}/${name} (${directory})`),
    ...Object.keys(shared),
  ];
}
