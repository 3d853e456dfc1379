import type { Command } from 'commander';
import { toJson, write } from '@plt/sexp';
import { UserError } from '@plt/user-error';

const EXAMPLES = `
Examples:
  plt info tally
  plt info tally version
  plt info net/url --json`;

export function register(program: Command): void {
  program
    .command('info')
    .description("print the fields of a collection's info file, from the workspace or the installation")
    .argument('<collection>', 'such as tally or tally/private')
    .argument('[field]', "print just this field's value")
    .option('--json', 'print JSON, in which symbols are strings')
    .addHelpText('after', EXAMPLES)
    .action(printInfo);
}

async function printInfo(
  collection: string,
  field: string | undefined,
  flags: { json?: boolean },
): Promise<void> {
  const { getInfo } = await import('@plt/setup-engine');
  const info = await getInfo(collection);
  if (!info) throw new UserError(`the collection \`${collection}\` has no info file`);
  const fields = (field === undefined ? info.fields : [field]).map((name) => {
    const value = info.get(name);
    if (value) return [name, value] as const;
    throw info.error(
      name,
      `there is no field \`${name}\``,
      `the fields are: ${info.fields.join(', ') || 'none'}`,
    );
  });
  if (flags.json) {
    const object = Object.fromEntries(fields.map(([name, value]) => [name, toJson(value)]));
    return console.log(JSON.stringify(field === undefined ? object : object[field], null, 2));
  }
  for (const [name, value] of fields)
    console.log(field === undefined ? `${name}: ${write(value)}` : write(value));
}
