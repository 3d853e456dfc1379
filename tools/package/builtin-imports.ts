import { relative } from 'node:path';
import type { Plugin } from 'esbuild';
import { CHECKOUT } from './checkout.ts';

const NAMESPACE = 'builtin';

/**
 * To import one of Node's own modules, Node reads all its exports, and some of those load large parts of Node that we
 * never use. So each importer gets a module that fetches only the names in use.
 */
export const builtinImports: Plugin = {
  name: 'builtin-imports',
  setup(build) {
    build.onResolve({ filter: /^node:/ }, ({ path, importer, kind }) =>
      kind === 'import-statement' && !importer.includes('node_modules')
        ? { path, namespace: NAMESPACE, suffix: `?${relative(CHECKOUT, importer)}` }
        : undefined,
    );
    build.onLoad({ filter: /./, namespace: NAMESPACE }, ({ path }) => {
      const fetched = `process.getBuiltinModule(${JSON.stringify(path)})`;
      const names = Object.keys(process.getBuiltinModule(path) ?? {}).filter((name) =>
        /^[a-z]\w*$/i.test(name),
      );
      const lines = names.map(
        (name) => `export const ${name} = /* @__PURE__ */ (() => ${fetched}.${name})();`,
      );
      return { contents: [...lines, `export default /* @__PURE__ */ ${fetched};`].join('\n') };
    });
  },
};
