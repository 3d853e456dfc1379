import type { Workspace } from '@plt/collection-graph';

/** The inputs that a module's info files give it, for what cannot be observed. */
export function declaredInputsOf(workspace: Workspace, file: string): string[] {
  const { declaredInputs = [], declaredEnv = [] } = workspace.ownerOf(file) ?? {};
  return [
    ...declaredInputs.map((path) => (path.endsWith('/') ? `list:${path.slice(0, -1)}` : `file:${path}`)),
    ...declaredEnv.map((name) => `variable:${name}`),
  ];
}

export function placeOf(workspace: Workspace, file: string): string {
  const owner = workspace.ownerOf(file);
  return owner ? `${owner.collection ?? ''} ${owner.package.name}` : '';
}
