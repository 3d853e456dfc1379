import type { Project } from '@plt/collection-graph';
import type { Work } from './action.ts';
import type { Input } from './input.ts';

const FIELDS = ['compile-inputs', 'compile-env'];
const known = new WeakMap<Project, Work['declared']>();
const NONE = { fields: '`compile-inputs` or `compile-env`', inputs: undefined };

/** What a project's info files declare for its modules, manuals and installers. */
export function declaredBy(project: Project | undefined): Work['declared'] {
  if (!project) return NONE;
  const declared = known.get(project) ?? { ...NONE, inputs: inputsDeclaredBy(project) };
  known.set(project, declared);
  return declared;
}

function inputsDeclaredBy({ infos, declaredInputs, declaredEnv }: Project): Input[] | undefined {
  if (!infos.some(({ info }) => FIELDS.some((field) => info.fields.includes(field)))) return undefined;
  return [
    ...declaredInputs.map((path): Input =>
      path.endsWith('/') ? { kind: 'list', subject: path.slice(0, -1) } : { kind: 'file', subject: path },
    ),
    ...declaredEnv.map((subject): Input => ({ kind: 'variable', subject })),
  ];
}
