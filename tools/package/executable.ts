// `plt` as one executable for this machine: a copy of the running Node, with the script of one-file.ts inside.
import { createHash } from 'node:crypto';
import {
  chmodSync,
  copyFileSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { execa } from 'execa';
import { oneFile } from '../../packages/project-init/src/init/one-file.ts';
import { NOTICES } from './notices.ts';

const { platform, arch, execPath } = process;
const NAME = `plt-${platform}-${arch}`;
/** Node's own names for the place of the script, and for the flag that says that there is one. */
const SEA = [
  '--sentinel-fuse',
  'NODE_SEA_FUSE_fce680ab2cc467b6e072b8b5df1996b2',
  '--macho-segment-name',
  'NODE_SEA',
];

/** The Node of Debian or Homebrew loads libraries that another machine may lack. */
export function isNodeSelfContained(): boolean {
  const variables: Record<string, unknown> = process.config.variables;
  return variables.node_shared !== true && variables.node_shared_libuv !== true;
}

/** Writes the executable, its checksum and its licences to `folder`, from a built `bundle`. Gives the executable's name. */
export async function writeExecutable(folder: string, bundle: string): Promise<string> {
  const name = platform === 'win32' ? `${NAME}.exe` : NAME;
  mkdirSync(folder, { recursive: true });
  const staged = mkdtempSync(join(folder, `${NAME}-`));
  const run = execa({ cwd: staged });
  const file = join(staged, name);
  try {
    writeFileSync(join(staged, 'plt.cjs'), oneFile(bundle));
    const config = { main: 'plt.cjs', output: 'plt.blob', disableExperimentalSEAWarning: true };
    writeFileSync(join(staged, 'sea.json'), JSON.stringify(config));
    await run(execPath, ['--experimental-sea-config', 'sea.json']);
    copyFileSync(execPath, file);
    chmodSync(file, 0o755);
    if (platform === 'darwin') await run('codesign', ['--remove-signature', name]);
    const postject = createRequire(import.meta.url).resolve('postject/dist/cli.js');
    await run(execPath, [postject, name, 'NODE_SEA_BLOB', 'plt.blob', ...SEA]);
    if (platform === 'darwin') await run('codesign', ['--sign', '-', name]);

    const hash = createHash('sha256').update(readFileSync(file)).digest('hex');
    writeFileSync(`${file}.sha256`, `${hash}  ${name}\n`);
    const licences = ['LICENSE', NOTICES].map((each) => readFileSync(join(bundle, each), 'utf8'));
    writeFileSync(`${file}.LICENSE.txt`, [...licences, nodeLicence()].join('\n'));
    for (const each of [name, `${name}.sha256`, `${name}.LICENSE.txt`])
      renameSync(join(staged, each), join(folder, each));
    return name;
  } finally {
    rmSync(staged, { recursive: true, force: true });
  }
}

function nodeLicence(): string {
  const file = ['../share/doc/nodejs/LICENSE', '../LICENSE', 'LICENSE']
    .map((path) => join(dirname(execPath), path))
    .find(existsSync);
  const text = file
    ? readFileSync(file, 'utf8')
    : `Its licence is at https://github.com/nodejs/node/blob/${process.version}/LICENSE\n`;
  return `The executable also includes Node.js ${process.version}.\n\n${text}`;
}
