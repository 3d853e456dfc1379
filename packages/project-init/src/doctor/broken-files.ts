import { collecting, type Workspace } from '@plt/collection-graph';
import { planLaunchers } from '@plt/collection-setup';
import { planManuals } from '@plt/manual-renderer';
import { formatLocation, type UserError } from '@plt/user-error';
import type { Finding } from './finding.ts';

/** The faults that tasks would report one at a time, and those in fields that no task reads. */
export function brokenFiles(workspace: Workspace): Finding[] {
  const { projects, archives, tree } = workspace;
  const manuals = [...planManuals(workspace).values()];
  const errors: UserError[] = [
    ...archives.flatMap(({ error }) => error ?? []),
    ...[...projects, ...planLaunchers(workspace).values(), ...manuals].flatMap((each) => each.errors),
  ];
  for (const { info } of projects.flatMap(({ infos }) => infos))
    for (const field of info.fields) collecting(errors, () => info.get(field));
  const faults = [...new Map(errors.map((error) => [error.message, error])).values()];
  const absent = manuals.flatMap((plan) => plan.manuals).filter(({ source }) => !tree.has(source));
  return [
    ...faults.map(({ location, reason, hint }): Finding => ({
      level: 'problem',
      text: location ? `${formatLocation(location)}: ${reason}` : reason,
      fix: hint ?? `correct ${location?.file ?? 'the file'}`,
    })),
    // An installer may be about to generate it.
    ...absent.map(({ location, source }): Finding => ({
      level: 'warning',
      text: `${formatLocation(location)}: \`scribblings\` names ${source}, which does not exist`,
      fix: 'write the manual, or remove its entry',
    })),
  ];
}
