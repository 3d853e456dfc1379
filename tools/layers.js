// The layers of docs/architecture.md, lowest first. Code may import from its own folder and from lower layers.

const PACKAGES = [
  ['user-error', 'thread-pool', 'racket-programs', 'test-options', 'system'],
  ['sexp', 'atomic-file', 'http-client'],
  ['info-reader', 'result-store', 'workspace-files', 'event-stream'],
  ['archive-format', 'launcher-maker'],
  ['collection-graph', 'planet-client', 'catalog-client'],
  ['racket-bridge'],
  ['workspace-session'],
  ['action-cache', 'package-supply'],
  ['collection-setup'],
  ['manual-renderer', 'shipping'],
  ['test-runner', 'dependency-check', 'project-init'],
  ['setup-engine'],
  ['nx-plugin-plt', 'plt-cli'],
];

const FOLDERS = {
  'collection-graph': [['scan'], ['find'], ['link']],
  'workspace-session': [['link'], ['session']],
  'action-cache': [['action'], ['command']],
  'package-supply': [['outside'], ['pkg']],
  'project-init': [['doctor'], ['init']],
  shipping: [['package'], ['pack', 'exe']],
  'setup-engine': [['plan'], ['setup', 'why'], ['ci', 'watch', 'run']],
};

function zones(layers, pathOf) {
  return layers.flatMap((layer, height) =>
    layer.flatMap((name) => {
      const others = layers
        .slice(height)
        .flat()
        .filter((other) => other !== name);
      const message = `${name} may import only from the layers below it; see tools/layers.js`;
      return others.length > 0 ? { target: pathOf(name), from: others.map(pathOf), message } : [];
    }),
  );
}

/** For the lint rule `import-x/no-restricted-paths`. */
export const LAYER_ZONES = [
  ...zones(PACKAGES, (name) => `packages/${name}/src`),
  ...Object.entries(FOLDERS).flatMap(([owner, layers]) =>
    zones(layers, (name) => `packages/${owner}/src/${name}`),
  ),
];
