// Why a module has to be compiled, in words.
import {
  CHECKOUT_PATH,
  describeInput,
  describeMiss,
  describeUncacheable,
  isModule,
  nameOf,
} from '@plt/action-cache';
import { LIBRARY } from '@plt/workspace-session';
import type { Cause, Freshness } from './freshness.ts';
import type { ModuleCache } from './module-cache.ts';
import { PACKAGE_NAME } from './place.ts';
import type { ModuleRecord } from './records.ts';

/** Call it after the module has been looked for in the store. */
export async function explainCompiling(
  file: string,
  cause: Cause,
  freshness: Freshness,
  cache: ModuleCache,
): Promise<string> {
  const action = cache.actionFor(file);
  const miss = await action.explain();
  if (miss.kind === 'unstored' || miss.kind === 'rejected') return describeMiss(miss);
  const [nearest] = action.differing;
  const module = nearest && isModule(nearest) ? freshness.inputs.moduleOf(nearest.subject) : undefined;
  const owner = freshness.inputs.workspace.ownerOf(file)?.package;
  // A package at the root is named after the repository, so a fork or a mirror may have another name.
  const named = `a package named \`${owner?.name}\`${owner?.root === '.' ? ' (the option packageName sets that name)' : ''}`;
  const mayBeRenamed = cause.kind === 'new' && owner?.root === '.' && cache.hasRemote;
  let inStore = `the store has nothing for this source and toolchain${mayBeRenamed ? ` in ${named}` : ''}`;
  if (miss.kind === 'off' || miss.kind === 'output' || nearest?.kind === 'checkout')
    inStore = describeMiss(miss);
  else if (module !== undefined && !freshness.stamps.has(module))
    inStore = `the store can be asked once ${module} is compiled`;
  else if (nearest) inStore = `in the store, ${module ?? describeInput(nearest)} differs`;
  else if (miss.kind === 'key' && miss.part === PACKAGE_NAME)
    inStore = `the store has it for another package, but not for ${named}`;
  return `${describeCause(cause, freshness)}; ${inStore}`;
}

function describeCause(cause: Cause, { inputs, stamps }: Freshness): string {
  switch (cause.kind) {
    case 'new':
      return 'it has not been compiled here';
    case 'source':
      return 'it has changed';
    case 'place':
      return 'its collection or its package has another name';
    case 'bytecode':
      return 'its bytecode is missing, or was replaced by another program';
    case 'toolchain':
      return `the toolchain has changed from ${cause.was} to ${inputs.toolchain}`;
    case 'input':
      return cause.input.kind === 'checkout'
        ? 'its bytecode serves only the checkout or the command that made it'
        : `it reads ${describeInput(cause.input)}, which has changed`;
    case 'installed':
      return `it requires ${cause.name.replace(LIBRARY, '')}, which has changed or is gone`;
    case 'import':
      return stamps.has(cause.name)
        ? `it requires ${cause.name}, which has changed`
        : `it requires ${cause.name}, if that one's bytecode changes`;
    default:
      return describeMiss(cause);
  }
}

/** For a module that has just been compiled, and that others will have to compile again. */
export function warningsAbout(file: string, record: ModuleRecord | undefined): string[] {
  const { uncacheable, inputs = {} } = record?.trace ?? {};
  if (uncacheable?.kind === 'unseen' && uncacheable.effect === 'unwatched') return [];
  if (uncacheable?.kind === 'unseen')
    return [
      `${file}: a macro ${describeUncacheable(uncacheable)}, so the module is compiled on every run\n  hint: to have it reused, list what that reads in ${uncacheable.fields}`,
    ];
  return nameOf(CHECKOUT_PATH) in inputs
    ? [`${file}: its bytecode holds the path of this checkout, so any other checkout has to compile it again`]
    : [];
}
