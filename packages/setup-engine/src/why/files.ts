// `plt why FILE…`: whether each result that comes of a file would be reused, and if not, what has changed.
import { type Action, describeMiss, isBytecode, type Miss } from '@plt/action-cache';
import { explainInstallers, Freshness, omittedVariables } from '@plt/collection-setup';
import { explainManual, planManuals, storedXrefDigest } from '@plt/manual-renderer';
import { explainPrograms } from '@plt/shipping';
import { describeChance, type Pass, settingsOf, STABLE_HINT, testAction, TestFinder } from '@plt/test-runner';
import type { Session } from '@plt/workspace-session';
import { foresee, unpackFor } from './why.ts';

/** Some lines for each workspace file. It changes no output. */
export async function explainFiles(session: Session, files: string[]): Promise<string[]> {
  await unpackFor(
    session,
    session.workspace.projects.map(({ name }) => name),
  );
  const { workspace } = session;
  const inputs = await session.register();
  const finder = new TestFinder(session);
  const manuals = [...planManuals(workspace).values()].flatMap((plan) => plan.manuals);
  const base = new Freshness(inputs, { repairs: false });
  const listed = await foresee(
    session,
    base,
    workspace.projects.flatMap(({ modules }) => modules),
  );
  const freshness = new Freshness(inputs, { repairs: false, flavour: 'omitted', base });
  const others = [...files, ...manuals.map(({ source }) => source)].filter((file) => !listed.has(file));
  const modules = new Map([...(await foresee(session, freshness, others)), ...listed]);
  const runnable = {
    inputs,
    variables: omittedVariables(session),
    stampOf: (key: string) => freshness.stampOf(key),
    importsOf: (file: string) => freshness.importsOf(file),
  };

  const lines: string[] = [];
  for (const file of files) {
    const reason = modules.get(file);
    const known = freshness.stamps.has(file);
    // What depends on bytecode that is still to be compiled can be looked up only afterwards.
    const told = (verb: string, why: string): string =>
      known ? `would ${verb}: ${why}` : `would ${verb}, unless its bytecode comes out as it was: ${why}`;
    lines.push(
      file,
      `  bytecode: ${reason ? `would be compiled: ${reason}` : modules.has(file) ? 'would come from the store' : 'is current'}`,
    );
    const project = workspace.ownerOf(file);
    const test = (project ? finder.ofProject(project) : [finder.named(file)]).find(
      (each) => each.file === file,
    );
    if (test) {
      const [plain, onlySubmodules] = [undefined, false].map((runIfAbsent) =>
        testAction(
          session,
          runnable,
          { ...test, settings: settingsOf({ runIfAbsent }, session.options.test), env: session.env },
          () => storedXrefDigest(session, runnable),
        ),
      ) as [Action<Pass>, Action<Pass>];
      const [found, foundWithFlag] = test.alwaysRuns ? [] : [await plain.find(), await onlySubmodules.find()];
      const first: Miss = test.alwaysRuns ? { kind: 'always' } : await plain.explain();
      const miss =
        first.kind === 'key' && first.part === 'the flag -x' ? await onlySubmodules.explain() : first;
      const chance = (found ?? foundWithFlag)?.trace.chance;
      const limit = chance ? `, but only today: it ${describeChance(chance)}\n    hint: ${STABLE_HINT}` : '';
      if (found || foundWithFlag)
        lines.push(`  test: its pass would be reused${found ? '' : ' under -x'}${limit}`);
      else if (miss.kind === 'input' && isBytecode(miss.input.subject) && modules.size > 0)
        lines.push(
          `  test: can be looked up only after setup, since a program that it starts reads ${miss.input.subject}`,
        );
      else lines.push(`  test: ${told('run', describeMiss(miss))}`);
    }
    for (const manual of manuals.filter(({ source }) => source === file)) {
      const why = await explainManual(session, runnable, manual);
      lines.push(`  manual: ${why === undefined ? 'its pages would be reused' : told('be rendered', why)}`);
    }
    for (const { name, stands, miss } of await explainInstallers(session, base, file)) {
      const reused = stands ? 'its last run still stands' : 'what it writes would come from the store';
      lines.push(`  ${name}: ${miss ? told('run', describeMiss(miss)) : reused}`);
    }
    for (const { folder, why } of await explainPrograms(session, runnable, file))
      lines.push(`  executable ${folder}: ${why === undefined ? 'would be reused' : told('be made', why)}`);
  }
  return lines;
}
