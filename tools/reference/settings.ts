// The page of settings: the plugin's options from their type, and the options of targets and generators from their schemas.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { CHECKOUT } from '../package/checkout.ts';
import { code, paragraphs, sentence, table } from './markdown.ts';

interface Property {
  type: string;
  description: string;
  items?: { type: string };
  enum?: string[];
  default?: unknown;
  alias?: string;
}

interface Schema {
  description: string;
  properties: Record<string, Property>;
  required?: string[];
}

const OPTIONS_SOURCE = 'packages/workspace-session/src/session/options.ts';

const SETTINGS = `Settings go in [\`plt.json\`](../settings.md), at the workspace root, or in the plugin's \`options\` in \`nx.json\`. Every
setting is optional, and a wrong one is an error.

\`\`\`json
{ "workers": 4, "folders": ["scripts"] }
\`\`\``;

const TARGETS = `These apply only [under Nx](../nx.md#targets). Give them on the command line, in \`targetDefaults\`, or in a collection's
\`project.json\`. Each heading names an executor. \`build\` runs the targets that set a collection up, \`exec\` is for your
own targets, and each other executor runs the target of its name.`;

export function settingsPage(): string {
  return paragraphs(
    '# Settings and target options',
    '## Settings',
    SETTINGS,
    table(['Setting', 'Type', 'Meaning'], settings()),
    '## Target options',
    TARGETS,
    ...schemas('executors'),
    '## Generators',
    'Run one with `nx g nx-plugin-plt:NAME`.',
    ...schemas('generators'),
  );
}

function settings(): string[][] {
  const text = readFileSync(join(CHECKOUT, OPTIONS_SOURCE), 'utf8');
  const { statements } = ts.createSourceFile(OPTIONS_SOURCE, text, ts.ScriptTarget.Latest, true);
  const options = statements
    .filter(ts.isInterfaceDeclaration)
    .find(({ name }) => name.text === 'PluginOptions');
  if (!options) throw new Error(`${OPTIONS_SOURCE} has no interface PluginOptions`);
  return options.members.filter(ts.isPropertySignature).map((member) => {
    const name = member.name.getText();
    const comment = ts.getTextOfJSDocComment(ts.getJSDocCommentsAndTags(member)[0]?.comment);
    if (!comment || !member.type)
      throw new Error(`${OPTIONS_SOURCE}: \`${name}\` needs a type and a comment`);
    return [code(name), typeName(member.type), sentence(comment.replace(/\s+/g, ' '))];
  });
}

function typeName(type: ts.TypeNode): string {
  if (ts.isUnionTypeNode(type)) return type.types.map(typeName).join(' or ');
  if (ts.isArrayTypeNode(type)) return `list of ${typeName(type.elementType)}s`;
  if (ts.isTypeLiteralNode(type))
    return `object with ${type.members.map(({ name }) => code(name?.getText() ?? '')).join(', ')}`;
  return ts.isTypeReferenceNode(type) ? 'object' : type.getText();
}

function schemas(kind: 'executors' | 'generators'): string[] {
  const read = <Content>(file: string): Content =>
    JSON.parse(readFileSync(join(CHECKOUT, 'packages/nx-plugin-plt', file), 'utf8')) as Content;
  const listed = read<Record<typeof kind, Record<string, { schema: string }>>>(`${kind}.json`)[kind];
  return Object.entries(listed).map(([name, { schema }]) => {
    const { description, properties, required = [] } = read<Schema>(schema);
    const rows = Object.entries(properties).map(([key, property]) =>
      row(key, property, required.includes(key)),
    );
    return paragraphs(
      `### ${code(name)}`,
      sentence(description),
      table(['Option', 'Type', 'Meaning'], rows) || 'It has no options.',
    );
  });
}

function row(name: string, property: Property, isRequired: boolean): string[] {
  const { type, items, alias, description } = property;
  const meaning = [
    sentence(description),
    ...(property.default === undefined ? [] : [`Default: ${code(JSON.stringify(property.default))}.`]),
    ...(isRequired ? ['Required.'] : []),
  ];
  return [
    [name, ...(alias ? [alias] : [])].map(code).join(', '),
    property.enum?.map(code).join(', ') ?? (items ? `list of ${items.type}s` : type),
    meaning.join(' '),
  ];
}
