// FILE:LINE on the command line: the test cases that such words choose.
import { readIfPresent } from '@plt/atomic-file';
import { resolve } from '@plt/system';
import { UserError } from '@plt/user-error';
import { statIfPresent } from '@plt/workspace-files';
import { count, type Session } from '@plt/workspace-session';
import type { Test } from '../result.ts';
import { notBuiltIn, type Settings } from '../settings.ts';
import { chooseTests, splitLine } from '../targets.ts';
import { around, outlineOf, type CaseAtLine } from './outline.ts';

/** For each file of which only a part is to run. Cases are held by name, so a watch follows them through edits. */
export type Parts = ReadonlyMap<string, CaseAtLine[]>;

export function partsOf(
  session: Session,
  { targets = [], cwd = session.root }: { targets?: string[]; cwd?: string },
  settings: Settings,
): Parts {
  const { root } = session;
  const filesOf = (words: string[]): string[] =>
    words.length > 0 ? chooseTests(session, words, cwd).map(({ file }) => file) : [];
  const parts = new Map<string, CaseAtLine[]>();
  const whole: string[] = [];
  for (const word of targets) {
    const { path, line } = splitLine(word, [cwd, root]);
    if (line === undefined) {
      whole.push(word);
      continue;
    }
    if (settings.handedOver) throw notBuiltIn(word, settings.handedOver);
    if (settings.case !== undefined)
      throw new UserError(`${word} and --case cannot be used together`, { hint: 'leave out one of them' });
    const [file] = filesOf([word]);
    if (file === undefined || ![cwd, root].some((folder) => statIfPresent(resolve(folder, path))?.isFile()))
      throw new UserError(`${path} is not a file, so it has no line ${line}`);
    const text = readIfPresent(resolve(root, file))?.toString() ?? '';
    const { length } = text.replace(/\r?\n$/, '').split(/\r\n?|\n/);
    if (line < 1 || line > length)
      throw new UserError(`${file} has ${count(length, 'line')}, so there is no line ${line}`);
    const chosen = around(outlineOf(text), line).findLast(({ name }) => name !== undefined);
    if (chosen?.name === undefined) {
      session.events.notice(`${file}:${line} is in no test case with a literal name, so the whole file runs`);
      whole.push(word);
    } else
      parts.set(file, [
        ...(parts.get(file) ?? []),
        { line, name: chosen.name, path: [...chosen.within, chosen] },
      ]);
  }
  if (parts.size > 0) for (const file of filesOf(whole)) parts.delete(file);
  return parts;
}

/** As with `--case`, the pass of such a test is not stored. */
export function withPart(test: Test, parts: Parts): Test {
  const cases = parts.get(test.file);
  return cases ? { ...test, cases, settings: { ...test.settings, case: cases[0]?.name } } : test;
}
