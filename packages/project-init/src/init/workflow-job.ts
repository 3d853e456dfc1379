// The parts of a new workflow's job that say where it runs, and with what.
import { Document, isScalar, visit } from 'yaml';
import { DEFAULT_RUN, systemOf, type CarriedOver, type Run, type System } from './carry-over.ts';
import { product, tableOf } from './matrix.ts';

/** The store's folder on Linux, macOS and Windows. The cache takes whichever is there. */
export const STORE_FOLDERS = ['.cache', 'Library/Caches', 'AppData/Local'].map(
  (folder) => `~/${folder}/nx-plugin-plt`,
);

const INSTALL: Record<System, string> = {
  Linux: 'sudo apt-get update && sudo apt-get install --yes',
  macOS: 'brew install',
  Windows: 'choco install --yes',
};

/** Some parsers of YAML misread a colon between brackets. */
const isWord = (item: unknown): boolean => isScalar(item) && !String(item.value).includes(':');

/** Lines of YAML, with lists of words on one line. */
export function yamlLines(value: unknown, indent: number): string {
  const document = new Document(value, { aliasDuplicateObjects: false });
  visit(document, { Seq: (_, list) => void (list.flow = list.items.every(isWord)) });
  const text = document.toString({ lineWidth: 0, singleQuote: true, flowCollectionPadding: false });
  return text.replace(/^(?=.)/gm, ' '.repeat(indent));
}

/** Those that the matrix names: the version, and each that is not the default in every run. */
export function axesOf(runs: Run[]): (keyof Run)[] {
  const names = Object.keys(DEFAULT_RUN) as (keyof Run)[];
  return names.filter((name) => name === 'racket' || runs.some((run) => run[name] !== DEFAULT_RUN[name]));
}

export const isAllLinux = (runs: Run[]): boolean => runs.every(({ os }) => systemOf(os) === 'Linux');

/** All that stands between the job's name and its steps. */
export function jobSettings({ runs, services }: CarriedOver): string {
  const names = axesOf(runs);
  const axes = Object.fromEntries(names.map((name) => [name, [...new Set(runs.map((run) => run[name]))]]));
  const matrix =
    product(axes).length === runs.length
      ? `        # Add others, such as '8.18' or current.\n${yamlLines(axes, 8)}`
      : yamlLines(
          { include: runs.map((run) => Object.fromEntries(names.map((name) => [name, run[name]]))) },
          8,
        );
  // Only Linux runs containers, and GitHub skips a service whose image is empty.
  const containers = Object.entries(services).map(([name, service]) => {
    const image = `\${{ startsWith(matrix.os, 'ubuntu') && '${String(tableOf(service).image)}' || '' }}`;
    return [name, isAllLinux(runs) ? service : { ...tableOf(service), image }];
  });
  return `    runs-on: ${names.includes('os') ? '${{ matrix.os }}' : DEFAULT_RUN.os}
    strategy:
      fail-fast: false
      matrix:
${matrix}\
${isAllLinux(runs) ? '' : yamlLines({ defaults: { run: { shell: 'bash' } } }, 4)}\
${containers.length > 0 ? yamlLines({ services: Object.fromEntries(containers) }, 4) : ''}`;
}

/** The steps that install system packages. */
export function packageSteps({ runs, packages }: CarriedOver): string {
  const systems = new Set(runs.flatMap(({ os }) => systemOf(os) ?? []));
  const steps = [...systems]
    .filter((system) => packages[system].length > 0)
    .map((system) => ({
      ...(systems.size > 1 && { if: `runner.os == '${system}'` }),
      run: [INSTALL[system], ...packages[system]].join(' '),
    }));
  return steps.length > 0 ? yamlLines(steps, 6) : '';
}
