// Keeps the files of xref-files.ts current for the tests that read them. Those files hold the checkout's path, and
// can be out of date, so such a test depends on a digest of the manuals' entries instead.
import { closure, type Workspace } from '@plt/collection-graph';
import type { Observation } from '@plt/racket-bridge';
import { UserError } from '@plt/user-error';
import { type Inputs, isXrefPath, type Session } from '@plt/workspace-session';
import type { Rendering, RenderingOptions } from './rendering.ts';
import { withRendering } from './with-rendering.ts';
import { digestOf, readWritten, writeXrefFiles, type Entries } from './xref-files.ts';

const ASKING = ['setup/xref.rkt', 'rackunit/docs-complete.rkt'];

interface Current {
  digest: string;
  version: string | undefined;
}

/** Whether the scan shows that these modules can ask `setup/xref`. */
export function mayAskXref({ modules }: Workspace, files: Iterable<string>): boolean {
  const reached = closure(files, (file) => modules.get(file)?.links.flatMap(({ to }) => to ?? []) ?? []);
  return [...reached].some((file) =>
    modules.get(file)?.links.some(({ kind, path }) => kind === 'lib' && ASKING.includes(path)),
  );
}

/** What a run has used apart from the index. Undefined unless it has read the index, and left it as it was. */
export function withoutXref(root: string, seen: Observation): Observation | undefined {
  const isOther = ({ path }: { path: string }): boolean => !isXrefPath(root, path);
  if (seen.paths.every(isOther) || seen.written.some((path) => isXrefPath(root, path))) return undefined;
  return { ...seen, paths: seen.paths.filter(isOther), modules: seen.modules.filter(isOther) };
}

/** For one run of tests, in which it is brought up to date at most once. */
export class XrefIndex {
  readonly #session: Session;
  readonly #options: RenderingOptions;
  readonly #otherWork: Promise<unknown> | undefined;
  #current: Promise<Current> | undefined;

  /** `otherWork` loads the manuals too, and so spares loading them here. */
  constructor(session: Session, options: RenderingOptions = {}, otherWork?: Promise<unknown>) {
    this.#otherWork = otherWork;
    this.#session = session;
    this.#options = options;
  }

  async digest(): Promise<string> {
    return (await this.#update()).digest;
  }

  /** Spares the files that are known to ask a second run. */
  async prepareFor(tests: { file: string }[]): Promise<void> {
    if (
      mayAskXref(
        this.#session.workspace,
        tests.map(({ file }) => file),
      )
    )
      await this.#update();
  }

  /** Call it before a run. What it gives says afterwards whether the index was current throughout, and makes it so. */
  watch(inputs: Inputs): () => Promise<boolean> {
    const before = readWritten(inputs).version;
    return async () => {
      const { version } = await this.#update();
      return before === version && readWritten(inputs).version === version;
    };
  }

  #update(): Promise<Current> {
    return (this.#current ??= Promise.resolve(this.#otherWork).then(() =>
      loadAndWrite(this.#session, this.#options),
    ));
  }
}

function loadAndWrite(session: Session, options: RenderingOptions): Promise<Current> {
  return withRendering(session, undefined, options, (rendering, inputs) =>
    updateXref(session, inputs, rendering),
  );
}

/** As after `raco setup`, the index lacks a manual that fails. */
export async function updateXref(
  session: Session,
  inputs: Inputs,
  rendering: Rendering,
): Promise<Current & { entries: Entries }> {
  const { manuals, plans } = rendering.references;
  const leaveOut = (error: unknown): [] => {
    if (!(error instanceof UserError)) throw error;
    session.events.warn(`setup/xref lacks a manual: ${error.message.replaceAll(`${session.root}/`, '')}`);
    return [];
  };
  for (const { errors } of plans.values()) errors.forEach(leaveOut);
  const entries: Entries = await Promise.all(
    manuals.map(async (manual) => [manual, await rendering.entriesOf(manual).catch(leaveOut)]),
  );
  const version = await writeXrefFiles(session, inputs, entries, await rendering.identity());
  return { digest: digestOf(session, entries), version, entries };
}
