// Why a manual would be rendered, from the store alone.
import { describeMiss } from '@plt/action-cache';
import type { Session } from '@plt/workspace-session';
import { CrossReferences } from './cross-references.ts';
import { allEntries, pagesAction, targetsAction, type ManualSetting } from './manual-action.ts';
import type { Manual } from './plan.ts';
import { rendererIdentity } from './renderers.ts';
import { digestOf, type Entries } from './xref-files.ts';

/** Undefined if it would not be. */
export async function explainManual(
  session: Session,
  runnable: ManualSetting['runnable'],
  manual: Manual,
): Promise<string | undefined> {
  const { inputs } = runnable;
  const settingOf = settingsOf(runnable);
  const targets = targetsAction(session, manual, settingOf(manual));
  if (!(await targets.find())) return describeMiss(await targets.explain());
  let pending: Manual | undefined;
  const references = new CrossReferences(session, inputs, async (other) => {
    const found = await targetsAction(session, other, settingOf(other)).find();
    if (!found) pending ??= other;
    return new Map(found?.result);
  });
  const pages = pagesAction(session, manual, settingOf(manual), references);
  if (await pages.find()) return undefined;
  const miss = await pages.explain();
  return pending && miss.kind === 'input' && miss.input.kind === 'answer'
    ? `it links to ${pending.source}, if what that defines has changed`
    : describeMiss(miss);
}

/** As `XrefIndex` would give it, if the store has every manual. */
export async function storedXrefDigest(
  session: Session,
  runnable: ManualSetting['runnable'],
): Promise<string> {
  const settingOf = settingsOf(runnable);
  const entries: Entries = [];
  for (const manual of new CrossReferences(session, runnable.inputs, () => Promise.resolve(new Map()))
    .manuals) {
    const found = await targetsAction(session, manual, settingOf(manual)).find();
    if (!found) return '';
    entries.push([manual, allEntries(found.result, found.files.others)]);
  }
  return digestOf(session, entries);
}

function settingsOf(runnable: ManualSetting['runnable']): (manual: Manual) => ManualSetting {
  const { inputs, stampOf } = runnable;
  const identity = rendererIdentity(inputs.toolchain, stampOf);
  return ({ source }) => ({ runnable, identity, env: inputs.environmentFor(source) });
}
