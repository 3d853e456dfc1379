import { type Command, Option } from 'commander';
import { UserError } from '@plt/user-error';
import type { LockFlags } from './planet/lock.ts';
import type { PackageWords } from './planet/package-words.ts';
import type { ShowFlags } from './planet/show.ts';

const HELP = `
Packages come from PLTPLANETURL: http://…, https://…, planet://host:port or a mirror folder.
They are installed in PLTPLANETDIR, or else in the workspace's .setup-plt folder.

Examples:
  plt planet lock                              lock every planet require in the workspace
  plt planet mirror vendor/planet              keep the locked archives in a folder
  plt planet link ann tally.plt 1 0 lib/tally  use a folder in place of a package
  plt planet --install ann tally.plt 1 0       the same as \`plt planet install ann tally.plt 1 0\``;

/** The flags of the first `planet` tool: each is its operands, then the subcommand that it stands for. */
const MODES: [flags: string, operands: string, ...subcommand: string[]][] = [
  ['-f, --file', 'plt-file owner maj min', 'fileinject'],
  ['-c, --create-archive', 'path', 'create'],
  ['-i, --install', 'owner pkg maj min', 'install'],
  ['-d, --download', 'owner pkg maj min', 'fetch'],
  ['-r, --remove', 'owner pkg maj min', 'remove'],
  ['-e, --erase', 'owner pkg maj min', 'remove', '--erase'],
  ['-p, --packages', '', 'show', '--packages'],
  ['-l, --linkage', '', 'show', '--linkage'],
  ['-U, --unlink-all', '', 'clearlinks'],
  ['-a, --associate', 'owner pkg maj min path', 'link'],
  ['-u, --unassociate', 'owner pkg maj min', 'unlink'],
];

export function register(program: Command): void {
  // `-a` means one thing in `planet -a` and another in `planet show -a`, so a flag's place must count at each level.
  program.enablePositionalOptions();
  const planet = program
    .command('planet')
    .description('lock, install and pack PLaneT packages')
    .enablePositionalOptions()
    .addHelpText('after', HELP);
  declareLocking(planet);
  declareRepository(planet);
  declareArchives(planet);
  declareModes(planet);
}

function declareLocking(planet: Command): void {
  const load = (): Promise<typeof import('./planet/lock.ts')> => import('./planet/lock.ts');
  subcommand(
    planet,
    'lock',
    "resolve the workspace's planet requires into planet.lock.json",
    '--update ann/tally',
  )
    .option('--update [owner/pkg...]', 'take the newest versions, of all packages or of those named')
    .option('--allow-clashes', 'lock versions that one program cannot load together')
    .addOption(new Option('--check', 'fail if the lock is out of date; uses no source').conflicts('update'))
    .action(async (flags: LockFlags) => (await load()).lock(flags));
  subcommand(
    planet,
    'mirror',
    'copy every locked archive into a folder that PLTPLANETURL can name',
    'vendor/planet',
  )
    .argument('<folder>')
    .action(async (folder: string) => (await load()).mirror(folder));
  forPackage(
    planet,
    'link',
    'make a folder stand for a package; one in the workspace is recorded in the lock',
    ' lib/tally',
  )
    .argument('<path>', "the package's folder")
    .action(async (...[owner, pkg, maj, min, path]: [...PackageWords, string]) =>
      (await load()).link([owner, pkg, maj, min], path),
    );
  forPackage(planet, 'unlink', 'remove a development link')
    .option('-q, --quiet', 'succeed even if there is no such link')
    .action(async (...[owner, pkg, maj, min, flags]: [...PackageWords, { quiet?: boolean }]) =>
      (await load()).unlink([owner, pkg, maj, min], flags),
    );
}

function declareRepository(planet: Command): void {
  const load = (): Promise<typeof import('./planet/install.ts')> => import('./planet/install.ts');
  forPackage(planet, 'install', 'install and compile a package, and those it requires').action(
    async (...[owner, pkg, maj, min]: PackageWords) => (await load()).install([owner, pkg, maj, min]),
  );
  subcommand(
    planet,
    'fileinject',
    'install a local archive as though a server had sent it',
    'ann tally.plt 1 0',
  )
    .arguments('<owner> <plt-file> <maj> <min>')
    .action(async (...[owner, file, maj, min]: PackageWords) =>
      (await load()).inject([owner, file, maj, min]),
    );
  forPackage(planet, 'remove', 'remove an installed package')
    .option('-e, --erase', 'remove its kept archive too')
    .action(async (...[owner, pkg, maj, min, flags]: [...PackageWords, { erase?: boolean }]) =>
      (await load()).remove([owner, pkg, maj, min], flags),
    );
  subcommand(planet, 'show', 'list the locked, installed and linked packages', '--all')
    .addOption(new Option('-p, --packages', 'only the packages (the default)').conflicts(['linkage', 'all']))
    .addOption(new Option('-l, --linkage', 'which package each module gets').conflicts('all'))
    .option('-a, --all', 'both')
    .action(async (flags: ShowFlags) => (await import('./planet/show.ts')).show(flags));
  subcommand(planet, 'clearlinks', 'forget the linkage of installed packages, allowing upgrades', '').action(
    async () => (await load()).clearLinks(),
  );
}

function declareArchives(planet: Command): void {
  const load = (): Promise<typeof import('./planet/archives.ts')> => import('./planet/archives.ts');
  subcommand(planet, 'create', 'pack a folder as <folder>.plt in the current folder', 'lib/tally')
    .argument('<path>', "the package's folder")
    .option('-f, --force', 'pack even if the info file cannot be read')
    .action(async (path: string, flags: { force?: boolean }) => (await load()).create(path, flags));
  forPackage(planet, 'fetch', "download a package's archive into the current folder").action(
    async (...[owner, pkg, maj, min]: PackageWords) => (await load()).fetchArchive([owner, pkg, maj, min]),
  );
  forPackage(planet, 'url', "print the URL of a package's archive").action(
    async (...[owner, pkg, maj, min]: PackageWords) => (await load()).printUrl([owner, pkg, maj, min]),
  );
  subcommand(planet, 'open', 'unpack an archive into a folder, without installing it', 'tally.plt tally')
    .arguments('<plt-file> <target>')
    .action(async (file: string, target: string) => (await load()).open(file, target));
  subcommand(planet, 'structure', 'list the files of an archive as a tree', 'tally.plt')
    .argument('<plt-file>')
    .action(async (file: string) => (await load()).printStructure(file));
  subcommand(planet, 'print', 'print one file of an archive', 'tally.plt info.rkt')
    .arguments('<plt-file> <path>')
    .action(async (file: string, path: string) => (await load()).printFile(file, path));
}

function declareModes(planet: Command): void {
  const modes = MODES.map(([flags, operands, ...words]) => {
    const meaning = `the same as \`${words.join(' ')}\`${operands && `; takes ${operands}`}`;
    return { option: new Option(operands ? `${flags} <word...>` : flags, meaning), operands, words };
  });
  const names = modes.map(({ option }) => option.attributeName());
  for (const { option } of modes)
    planet.addOption(option.conflicts(names.filter((it) => it !== option.attributeName())));

  planet.hook('preSubcommand', (_, command) => {
    if (Object.keys(planet.opts()).length > 0)
      throw new UserError(`give a mode flag or \`${command.name()}\`, not both`);
  });
  planet.allowExcessArguments().action(async (given: Record<string, string[] | true | undefined>) => {
    if (planet.args.length > 0) {
      throw new UserError(`\`plt planet\` has no command ${planet.args[0]}`, {
        hint: 'see `plt planet --help`',
      });
    }
    const mode = modes.find(({ option }) => given[option.attributeName()]);
    if (!mode) return planet.help({ error: true });
    const value = given[mode.option.attributeName()];
    const operands = Array.isArray(value) ? value : [];
    if (mode.operands && operands.length !== mode.operands.split(' ').length) {
      throw new UserError(`${mode.option.long} takes ${mode.operands}, but was given ${operands.join(' ')}`);
    }
    const [name, ...flags] = mode.words;
    // Only here does the older tool put its operands in another order.
    if (name === 'fileinject') operands.unshift(...operands.splice(1, 1));
    const command = planet.commands.find((each) => each.name() === name);
    await command?.parseAsync([...flags, '--', ...operands], { from: 'user' });
  });
}

function subcommand(planet: Command, name: string, description: string, example: string): Command {
  return planet
    .command(name)
    .description(description)
    .addHelpText('after', `\nExample:\n  plt planet ${name} ${example}`.trimEnd());
}

function forPackage(planet: Command, name: string, description: string, moreExample = ''): Command {
  const takesRange = ['install', 'fetch', 'url'].includes(name);
  return subcommand(planet, name, description, `ann tally.plt 1 0${moreExample}`)
    .argument('<owner>', "the package's owner")
    .argument('<pkg>', 'its name, ending in .plt')
    .argument('<maj>', 'its major version')
    .argument(
      '<min>',
      takesRange ? 'the lowest minor version, or a range such as "(= 2)" or 2-5' : 'its minor version',
    );
}
