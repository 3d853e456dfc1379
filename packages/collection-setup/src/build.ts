import { beginRun } from '@plt/action-cache';
import type { StepEvent } from '@plt/event-stream';
import type { Session } from '@plt/workspace-session';
import { compileStep } from './compile/step.ts';
import { installStep, preInstallStep } from './installers/step.ts';
import { recordRacket } from './launcher/racket-record.ts';
import { launcherStep } from './launcher/step.ts';
import { Run, type BuildOptions, type Plan, type SetupStep } from './run.ts';
import { removeOrphans } from './tidy.ts';
import { unpackStep } from './unpack/step.ts';

/** In the order that they are taken. */
const STEPS: SetupStep[] = [unpackStep, preInstallStep, compileStep, launcherStep, installStep];

/** Carries out a plan. A fault in one collection is a result; only a fault of the whole build is thrown. */
export function build(session: Session, plan: Plan, options: BuildOptions = {}): Promise<StepEvent[]> {
  return session.exclusively(async () => {
    const run = new Run(session, plan, options);
    if (!options.amongTasks) beginRun(session.root);
    await removeOrphans(session);
    for (const { warnings, locked } of run.involved)
      for (const { message } of warnings) session.events.warn(message, locked ? 'dependency' : undefined);
    for (const step of STEPS) await step(run);
    const inputs = run.digests.size > 0 ? await session.register() : undefined;
    if (inputs) recordRacket(session.root, inputs.installation.toolchain);
    return run.results;
  });
}
