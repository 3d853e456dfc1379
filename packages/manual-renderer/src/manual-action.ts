// Rendering a manual as a cached action: what is known beforehand, and what a renderer hands over.
import {
  Action,
  declaredBy,
  type Input,
  isBytecode,
  type Outcome,
  type Work,
  checkoutOf,
} from '@plt/action-cache';
import type { Runnable } from '@plt/collection-setup';
import type { Environment, Observation } from '@plt/racket-bridge';
import { basename } from '@plt/system';
import { isWithin, sha1 } from '@plt/workspace-files';
import { LIBRARY, type Session } from '@plt/workspace-session';
import type { CrossReferences } from './cross-references.ts';
import { exportsCheckOf, type Manual } from './plan.ts';
import type { Pages, Targets } from './renderer.ts';
import { siteOf } from './site.ts';

const BINDING_MODULE = /^(?:(?:link|anywhere):\(dep \(\((?:submod \()?lib "|exports:)([^"]+)/;
const DOCUMENTED_MODULE = /^\(mod-path "([^" ]+)"\)$/;

const BESIDE_SOURCE = /^(.*)\/compiled\/([^/]*)_(\w+)\.(?:zo|dep)$/;

export interface ManualSetting {
  runnable: Pick<Runnable, 'inputs' | 'variables' | 'stampOf' | 'importsOf'>;
  /** Differs whenever the renderer may. */
  identity: string;
  env: Environment;
}

export interface StoredPages {
  pages: Pages;
  /** What the manual printed. */
  output: string[];
}

export function targetsAction(session: Session, manual: Manual, setting: ManualSetting): Action<Targets> {
  return new Action(checkoutOf(setting.runnable.inputs), session.store, workOf('targets', manual, setting));
}

/** `others` is the file that is stored with the targets. */
export function allEntries(targets: Targets, others: Buffer | undefined): Targets {
  return [...targets, ...(JSON.parse(others?.toString() ?? '[]') as Targets)];
}

export function pagesAction(
  session: Session,
  manual: Manual,
  setting: ManualSetting,
  references: CrossReferences,
): Action<StoredPages> {
  const { inputs } = setting.runnable;
  const work = workOf('pages', manual, setting);
  return new Action(checkoutOf(inputs), session.store, {
    ...work,
    needsAllWrites: true,
    key: {
      ...work.key,
      'the site for outside links': siteOf(session, inputs),
      'the check of exports': exportsCheckOf(manual),
    },
    async answer(question) {
      const answer = await references.answer(manual, question);
      return answer ? sha1(JSON.stringify(answer)) : '';
    },
  });
}

function workOf(part: string, manual: Manual, { runnable, identity, env }: ManualSetting): Work {
  const { name, source, directory, library, flags, category, project } = manual;
  return {
    name: ['manual', part, source, name, project.package.name],
    module: source,
    key: { Scribble: identity, 'its entry in `scribblings`': [directory, library, flags, category.family] },
    env: { ...env, ...runnable.variables },
    modules: runnable,
    declared: declaredBy(project, source),
  };
}

/** `staging` is where the pages are written, and `questions` are those that the renderer has asked. */
export function handedOver(
  seen: Observation,
  staging: string,
  targets: Targets,
  questions: string[] = [],
): Pick<Outcome<unknown>, 'observation' | 'inputs'> {
  const isOwn = (path: string): boolean => !isWithin(path, staging);
  const inputs = (kind: 'module' | 'package' | 'answer', subjects: string[]): Input[] =>
    subjects.map((subject) => ({ kind, subject }));
  const compiled = new Set(seen.paths.flatMap(({ path }) => (isBytecode(path) ? basename(path) : [])));
  const isCompiled = (path: string): boolean => compiled.has(basename(path).replace(/\.(\w+)$/, '_$1.zo'));
  const examined = seen.paths.flatMap(({ kind, path }) => {
    if (kind === 'time' && !isBytecode(path) && isCompiled(path)) return path;
    const [, folder, name, suffix] = (kind === 'file' && BESIDE_SOURCE.exec(path)) || [];
    return folder === undefined ? [] : `${folder}/${name}.${suffix}`;
  });
  const bound = questions.flatMap((question) => BINDING_MODULE.exec(question)?.[1] ?? []);
  return {
    observation: {
      ...seen,
      // Exports are read from bytecode, after a look at the source's time. The modules' stamps stand for both.
      paths: seen.paths.filter(
        ({ kind, path }) => isOwn(path) && !isBytecode(path) && !(kind === 'time' && isCompiled(path)),
      ),
      modules: [...seen.modules, ...examined.map((path) => ({ kind: 'file' as const, path, byName: false }))],
      found: seen.found.filter(({ path }) => isOwn(path)),
      written: seen.written.filter(isOwn),
    },
    inputs: [
      ...inputs(
        'module',
        bound.map((path) => LIBRARY + path),
      ),
      // `defmodule` names the module's package.
      ...inputs(
        'package',
        targets.flatMap(([key]) => DOCUMENTED_MODULE.exec(key)?.[1] ?? []),
      ),
      ...inputs('answer', questions),
    ],
  };
}
