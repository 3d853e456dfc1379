// An Nx plugin for this repo itself: `npx nx affected -t lint test` checks only the packages that a change reaches.
import { dirname } from 'node:path';

const check = (command) => ({ command, cache: true, inputs: ['default', '^default'] });

function project(manifest) {
  const root = dirname(manifest);
  const targets = {
    lint: check(`eslint ${root}`),
    test: check(`vitest run --project unit --passWithNoTests ${root}/`),
  };
  return [manifest, { projects: { [root]: { targets } } }];
}

export const createNodes = ['packages/*/package.json', (manifests) => manifests.map(project)];
