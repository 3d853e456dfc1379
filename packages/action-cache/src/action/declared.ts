import type { Declaration, Project } from '@plt/collection-graph';
import { isWithin } from '@plt/workspace-files';
import type { Work } from './action.ts';
import type { Input } from './input.ts';

const FIELDS = '`compile-inputs` or `compile-env`';

/** What the info files in and above a path's folder declare for modules, manuals and installers. */
export function declaredBy(
  project: Project | undefined,
  path = project?.root ?? '.',
): NonNullable<Work['declared']> {
  const declarations = project?.declarations.filter(({ directory }) => isWithin(path, directory)) ?? [];
  return { fields: FIELDS, inputs: declarations.length > 0 ? declarations.flatMap(inputsOf) : undefined };
}

function inputsOf({ inputs, env }: Declaration): Input[] {
  return [
    ...inputs.map((path): Input =>
      path.endsWith('/') ? { kind: 'list', subject: path.slice(0, -1) } : { kind: 'file', subject: path },
    ),
    ...env.map((subject): Input => ({ kind: 'variable', subject })),
  ];
}
