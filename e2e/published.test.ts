// Every release keeps what earlier ones published. A new name is added to published.json; none is ever taken out.
import { join } from 'node:path';
import ts from 'typescript';
import { expect, test } from 'vitest';
import { CHECKOUT, readManifest } from '../tools/package/checkout.ts';
import { librarySource } from '../tools/package/bundle.ts';
import { createWorkspace, type Workspace } from './harness/index.ts';
import published from './published.json' with { type: 'json' };

const PACKAGE = 'node_modules/nx-plugin-plt';

/** The values and types of each subpath. */
function exportedNames() {
  const subpaths = Object.keys(readManifest().exports).filter((subpath) => subpath !== './package.json');
  const sourceOf = (subpath: string) =>
    join(CHECKOUT, librarySource(subpath === '.' ? 'nx-plugin-plt' : subpath.slice(2)));
  const program = ts.createProgram(subpaths.map(sourceOf), { module: ts.ModuleKind.NodeNext, types: [] });
  const checker = program.getTypeChecker();
  return subpaths.flatMap((subpath) => {
    const file = program.getSourceFile(sourceOf(subpath));
    const module = file && checker.getSymbolAtLocation(file);
    return (module ? checker.getExportsOfModule(module) : []).map(({ name }) => `import ${subpath} ${name}`);
  });
}

async function commandNames(workspace: Workspace, words: string[]): Promise<string[]> {
  const { stdout } = await workspace.run(words[0], [...words.slice(1), '--help']);
  const section = (title: string) => new RegExp(`^${title}:\\n((?:  .*\\n?)*)`, 'm').exec(stdout)?.[1] ?? '';
  const flags = [...section('Options').matchAll(/^ {2}(-[\w-]+)(?:, (-[\w-]+))?/gm)];
  const names = [[], ...flags.flatMap((match) => match.slice(1).filter(Boolean))].map((flag) =>
    ['command', words, flag].flat().join(' '),
  );
  for (const [, command] of section('Commands').matchAll(/^ {2}(?!help )([\w-]+)/gm))
    names.push(...(await commandNames(workspace, [...words, command])));
  return names;
}

function registeredNames(workspace: Workspace, kind: 'executors' | 'generators') {
  const read = (file: string) => JSON.parse(workspace.read(`${PACKAGE}/dist/package/${file}`));
  return Object.entries<{ schema: string }>(read(`${kind}.json`)[kind]).flatMap(([name, { schema }]) =>
    ['', ...Object.keys(read(schema).properties ?? {})].map((option) => `${kind} ${name} ${option}`.trim()),
  );
}

/** The error for an unknown option lists the known ones. */
async function optionNames(workspace: Workspace, section?: string) {
  const options = section ? { [section]: { '?': 1 } } : { '?': 1 };
  workspace.write('nx.json', JSON.stringify({ plugins: [{ plugin: 'nx-plugin-plt', options }] }));
  const { stderr } = await workspace.plt(['why'], { reject: false });
  return (/the choices are (.*)/.exec(stderr)?.[1].split(', ') ?? []).map(
    (name) => `${section ?? 'options'} ${name}`,
  );
}

test('every published name, subpath, command, flag, target and option is still there', async () => {
  const workspace = await createWorkspace();
  const names = [
    ...exportedNames(),
    ...registeredNames(workspace, 'executors'),
    ...registeredNames(workspace, 'generators'),
  ];
  for (const command of Object.keys(readManifest().bin))
    names.push(...(await commandNames(workspace, [command])));
  for (const section of [undefined, 'outputs', 'targets'])
    names.push(...(await optionNames(workspace, section)));
  expect(published.filter((name) => !names.includes(name))).toEqual([]);
  expect(
    names.filter((name) => !published.includes(name)),
    'add these to published.json',
  ).toEqual([]);
});
