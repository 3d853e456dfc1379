import type { Project } from '@plt/collection-graph';
import type { Environment } from '@plt/racket-bridge';

const FIELD = 'trace-programs';

/** Keeps a Racket of ours from starting a tracer. */
export const UNTRACED: Environment = { PLT_TRACE: '0' };

/** What to add to the environment of a project's tests, macros, manuals and installers. */
export function tracingVariables(project: Project | undefined): Environment | undefined {
  const isOff = project?.infos.some(({ info }) => {
    const value = info.get(FIELD);
    if (value && value.type !== 'boolean') throw info.error(FIELD, `\`${FIELD}\` must be #t or #f`);
    return value?.value === false;
  });
  return isOff ? UNTRACED : undefined;
}
