import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join, posix } from 'node:path';
import ts from 'typescript';
import { CHECKOUT, listSources } from './checkout.ts';

const SPECIFIER = /(?<=\bfrom |\bimport\(|\bimport )(["'])([^"']+)\1/g;

/** Writes the declarations of `packages/NAME/src/FILE.ts` to `outDir/NAME/FILE.d.ts`. */
export function emitDeclarations(outDir: string): void {
  const sources = listSources().filter((file) => file.endsWith('.ts'));
  const program = ts.createProgram(
    sources.map((file) => join(CHECKOUT, file)),
    {
      ...readCompilerOptions(),
      noEmit: false,
      // `npm test` checks the types; a package is built in a fraction of that time.
      noCheck: true,
      declaration: true,
      emitDeclarationOnly: true,
      rootDir: join(CHECKOUT, 'packages'),
      outDir: '/',
    },
  );
  const { diagnostics } = program.emit(undefined, (emitted, text) => {
    const file = emitted.replace('/src/', '/');
    mkdirSync(dirname(join(outDir, file)), { recursive: true });
    writeFileSync(
      join(outDir, file),
      text.replace(SPECIFIER, (_, _quote, specifier: string) => `'${publishedSpecifier(specifier, file)}'`),
    );
  });
  if (diagnostics.length > 0) throw new Error(ts.formatDiagnostics(diagnostics, ts.createCompilerHost({})));
}

function readCompilerOptions(): ts.CompilerOptions {
  const file = join(CHECKOUT, 'tsconfig.base.json');
  const { config } = ts.readConfigFile(file, ts.sys.readFile);
  return ts.parseJsonConfigFileContent(config, ts.sys, CHECKOUT, undefined, file).options;
}

/** A user has neither the `@plt` packages nor `@nx/devkit`, whose types are those of Nx itself. */
function publishedSpecifier(specifier: string, importer: string): string {
  if (specifier === '@nx/devkit') return 'nx/src/devkit-exports';
  if (specifier.startsWith('@plt/')) {
    const [name, subpath = 'index'] = specifier.slice('@plt/'.length).split('/');
    return posix.relative(posix.dirname(importer), `/${name}/${subpath}.js`);
  }
  return specifier.startsWith('.') ? specifier.replace(/\.ts$/, '.js') : specifier;
}
