import { isForPlatform, LOCK_FILE, ownRequests, RACKET, showPlace } from '@plt/catalog-client';
import type { Installation } from '@plt/racket-bridge';
import { formatLocation, type UserError } from '@plt/user-error';
import { ownPackages, type Session } from '@plt/workspace-session';
import type { Finding } from './finding.ts';

/** The packages in `deps` and `build-deps` that are not in the workspace, not locked and not installed. */
export function missingDependencies(
  { workspace, env, catalog }: Session,
  installation: Installation,
): Finding[] {
  const faults: Finding[] = [];
  for (const { refusal } of workspace.modules.values()) if (refusal) faults.push(findingOf(refusal));
  const told = new Set(workspace.projects.flatMap(({ errors }) => errors.map(({ message }) => message)));
  const own = ownPackages(workspace, env, {
    onFault: (error) => told.has(error.message) || faults.push(findingOf(error)),
  });
  const present = new Set([
    RACKET,
    ...own.map(({ name }) => name),
    ...workspace.projects.flatMap(({ name, package: owner }) => [owner.name, owner.multi ? name : []].flat()),
    ...installation.packages().map(({ name }) => name),
    ...(catalog.lock ? [...catalog.lock.packages.keys(), ...catalog.lock.distribution] : []),
  ]);
  const missing = ownRequests(own).filter(
    (request) => !present.has(request.name) && isForPlatform(request, installation.toolchain.platform),
  );
  return faults.concat(
    missing.map(({ name, source = name, field, location }) => ({
      level: 'problem',
      text: `${formatLocation(location)}: \`${field}\` lists ${showPlace(source)}, which is not ${catalog.lock ? `in ${LOCK_FILE}` : 'installed'}`,
      fix: 'run `plt pkg lock`',
    })),
  );
}

function findingOf({ message, hint = 'correct the entry' }: UserError): Finding {
  return { level: 'problem', text: message.split('\n')[0] ?? '', fix: hint };
}
