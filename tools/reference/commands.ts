// The page of commands and flags, from the definitions that `--help` prints.
import { declareCommands, newProgram } from '../../packages/plt-cli/src/program.ts';
import { code, paragraphs, sentence, table } from './markdown.ts';

type Command = ReturnType<typeof newProgram>;

const INTRO = `Run a command anywhere in the [workspace](../graph.md#the-workspace). Every command takes \`-h\` or \`--help\`, and
\`plt --version\` prints the build. \`setup-plt\` is another name for \`plt setup\`.

A command that fails exits with 1. \`plt test\` exits with 2 after a timeout. \`plt run\`, \`plt repl\` and \`plt exec\` exit
with the code of the program that they ran.`;

export function commandsPage(): string {
  const program = newProgram();
  declareCommands(program);
  const index = program.commands.map((command) => [
    `[${code(nameOf(command))}](#plt-${command.name()})`,
    sentence(command.description()),
  ]);
  return paragraphs(
    '# Commands',
    INTRO,
    table(['Command', 'Does'], index),
    ...program.commands.map((command) => describe(command, '##')),
  );
}

const nameOf = (command: Command): string =>
  command.parent ? `${nameOf(command.parent)} ${command.name()}` : command.name();

function describe(command: Command, heading: string): string {
  const help = command.createHelp();
  const operands = command.registeredArguments
    .filter(({ description }) => description)
    .map((operand) => [code(operand.name()), sentence(help.argumentDescription(operand))]);
  const flags = (hidden: boolean): string[][] =>
    command.options
      .filter((option) => option.hidden === hidden)
      .map((option) => [code(option.flags), sentence(help.optionDescription(option))]);
  const synopsis = paragraphs(help.commandUsage(command), afterHelp(command));
  return paragraphs(
    `${heading} ${code(nameOf(command))}`,
    sentence(command.description()),
    `\`\`\`text\n${synopsis}\n\`\`\``,
    table(['Argument or flag', 'Meaning'], [...operands, ...flags(false)]),
    table(["Flag of Racket's tools that `--help` omits", 'Meaning'], flags(true)),
    ...command.commands.map((each) => describe(each, `${heading}#`)),
  );
}

/** The notes and examples, which Commander gives only by printing them. */
function afterHelp(command: Command): string {
  const parts: string[] = [];
  command.configureOutput({ writeOut: (text) => parts.push(text) }).outputHelp();
  return parts.slice(1).join('').trim();
}
