import { locationOf, scanModule, type Workspace } from '@plt/collection-graph';
import { hintForMissing } from '@plt/package-supply';
import type { Fault } from '@plt/racket-bridge';
import { isAbsolute } from '@plt/system';
import { UserError, type Location } from '@plt/user-error';
import { workspacePath } from '@plt/workspace-files';
import { excerpt, type Inputs } from '@plt/workspace-session';

/** Racket's own message, placed at a workspace-relative `file:line:column`, with that line and any known fix. */
export async function describeFault(inputs: Inputs, file: string, fault: Fault): Promise<string> {
  const { workspace } = inputs;
  const text = fault.message.replaceAll(`${workspace.root}/`, '');
  const missing = /collection not found\n.*?collection: "([^"/]+)/s.exec(text)?.[1];
  const place = fault.place && { ...fault.place, file: workspacePath(workspace.root, fault.place.file) };
  const location =
    place && !isAbsolute(place.file) ? place : (requireOf(workspace, file, text, missing) ?? { file });
  const ownPlace = place === location && /^[^\n]*?:\d+:\d+: /.exec(text)?.[0];
  let reason = ownPlace ? text.slice(ownPlace.length) : text;
  if (missing !== undefined) reason = reason.replace(/\n {2}in collection directories:.*$/s, '');
  reason = [reason, ...excerpt(workspace.root, location)].join('\n');
  if (location.file !== file) reason += `\n  while compiling: ${file}`;
  const path = missingLibrary(text);
  const hint = path === undefined ? hintFor(fault, text) : await hintForMissing(inputs, file, path);
  return new UserError(reason, { location, hint }).message;
}

/** The collection path of the module that Racket could not find. */
function missingLibrary(text: string): string | undefined {
  const written = /(?:collection not found|cannot open module file)\n +(?:for )?module path: (.*)/.exec(
    text,
  )?.[1];
  const [reference] = written ? scanModule(Buffer.from(`(require ${written})`)).references : [];
  return reference?.kind === 'lib' ? reference.path : undefined;
}

function hintFor(fault: Fault, text: string): string | undefined {
  if (/PLaneT|planet/.test(text) && /network|download/.test(text)) return 'run `plt planet lock`';
  if (fault.kind === 'died' && /SIGKILL|SIGABRT|out of memory/.test(text))
    return 'if it ran out of memory, lower the `workers` option';
  if (/No space left on device/.test(text)) return 'free some disk space and run the command again';
  return undefined;
}

/** Racket gives no position for a missing language or a cycle, but the scan has one. */
function requireOf(
  workspace: Workspace,
  file: string,
  text: string,
  missing: string | undefined,
): Location | undefined {
  const involved = /involves module: (.*)/.exec(text)?.[1];
  const link = workspace.modules
    .get(file)
    ?.links.find(({ kind, path, to }) =>
      to === undefined ? kind === 'lib' && path.startsWith(`${missing}/`) : to === involved,
    );
  return link && locationOf(workspace.tree, link);
}
