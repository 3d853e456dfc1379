// Why a manual would be rendered, from the store alone.
import { describeMiss } from '../../action/index.ts';
import type { Session } from '../../session/session.ts';
import { CrossReferences } from './cross-references.ts';
import { pagesAction, targetsAction, type ManualSetting } from './manual-action.ts';
import type { Manual } from './plan.ts';
import { rendererIdentity } from './renderers.ts';

/** Undefined if it would not be. */
export async function explainManual(
  session: Session,
  runnable: ManualSetting['runnable'],
  manual: Manual,
): Promise<string | undefined> {
  const { inputs, stampOf } = runnable;
  const identity = rendererIdentity(inputs.toolchain, stampOf);
  const settingOf = ({ source }: Manual): ManualSetting => ({
    runnable,
    identity,
    env: inputs.environmentFor(source),
  });
  const targets = targetsAction(session, manual, settingOf(manual));
  if (!(await targets.find())) return describeMiss(await targets.explain());
  let pending: Manual | undefined;
  const references = new CrossReferences(inputs, async (other) => {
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
