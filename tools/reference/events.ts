// The page of events, from their types and the comments on those.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import ts from 'typescript';
import { CHECKOUT } from '../package/checkout.ts';
import { code, paragraphs, sentence, table } from './markdown.ts';

const SOURCE = 'packages/event-stream/src/events.ts';

const INTRO = `With \`--json\`, \`plt ci\`, \`plt setup\`, \`plt test\` and \`plt docs\` print events for a program to read, one JSON object a line.

\`\`\`console
$ plt setup --json
{"type":"started","kind":"module","file":"collects/tally/main.rkt"}
{"type":"progress","done":1,"total":1,"file":"collects/tally/main.rkt"}
{"type":"step","project":"tally","step":"compile","status":"success","summary":"compiled 1 module","messages":[],"compiled":["collects/tally/main.rkt"],"reused":[]}
{"type":"modules","compiled":[{"file":"collects/tally/main.rkt","milliseconds":310}],"reused":[],"failed":[]}
{"type":"setup","success":true,"projects":["tally"],"failed":[],"idle":false,"milliseconds":870}
{"type":"finished","exitCode":0,"milliseconds":871}
\`\`\`

This command lists the places at which tests have failed:

\`\`\`sh
plt test --json | jq -r 'select(.type == "tests") | .results[].failure.place // empty'
\`\`\`

- Standard output has nothing but events. What your tests, macros and manuals print is inside them.
- The exit code is the same as without \`--json\`, and the last event has it too. If there is no \`finished\` event, the
  command was killed or its flags were refused.
- Paths start at the workspace root. Lines count from 1 and columns from 0, as in Racket's own messages.
- Later versions may add events and fields, and may reword any text. Decide by \`type\` and \`status\`, and skip what you do
  not know.
- \`plt ci --json\` prints no report and no annotations. It still writes \`.setup-plt/report.txt\`, the JUnit report and
  GitHub's job summary.`;

export function eventsPage(): string {
  const text = readFileSync(join(CHECKOUT, SOURCE), 'utf8');
  const { statements } = ts.createSourceFile(SOURCE, text, ts.ScriptTarget.Latest, true);
  const shapes = statements
    .filter(ts.isInterfaceDeclaration)
    .filter((shape) => !ts.getJSDocTags(shape).some(({ tagName }) => tagName.text === 'internal'));
  const named = new Map<string, ts.TypeNode | ts.InterfaceDeclaration>([
    ...statements.filter(ts.isTypeAliasDeclaration).map(({ name, type }) => [name.text, type] as const),
    ...shapes.map((shape) => [shape.name.text, shape] as const),
  ]);
  const typeName = (type: ts.TypeNode): string => {
    if (ts.isUnionTypeNode(type)) return type.types.map(typeName).join(', ');
    if (ts.isLiteralTypeNode(type)) return code(type.getText().slice(1, -1));
    if (ts.isArrayTypeNode(type)) return `list of ${typeName(type.elementType)}`;
    if (ts.isTypeLiteralNode(type)) return 'object';
    if (!ts.isTypeReferenceNode(type)) return type.getText();
    const meant = named.get(type.getText());
    if (!meant) return 'object';
    return ts.isInterfaceDeclaration(meant)
      ? `[${titleOf(meant)}](#${titleOf(meant).replace(' ', '-')})`
      : typeName(meant);
  };
  const section = (shape: ts.InterfaceDeclaration): string => {
    const rows = fieldsOf(shape).flatMap((field) => {
      const name = field.name.getText();
      if (!field.type || (name === 'type' && isEvent(shape))) return [];
      return [
        [code(name), `${typeName(field.type)}${field.questionToken ? '; optional' : ''}`, commentOf(field)],
      ];
    });
    const title = isEvent(shape) ? code(titleOf(shape)) : sentence(titleOf(shape)).slice(0, -1);
    return paragraphs(`### ${title}`, commentOf(shape), table(['Field', 'Type', 'Meaning'], rows));
  };
  const isPart = (shape: ts.InterfaceDeclaration): boolean =>
    !fieldsOf(shape).some(({ name }) => name.getText() === 'type');
  return paragraphs(
    '# Events',
    INTRO,
    '## The events',
    ...shapes.filter((shape) => !isPart(shape)).map(section),
    '## Their parts',
    ...shapes.filter(isPart).map(section),
  );
}

const fieldsOf = ({ members }: ts.InterfaceDeclaration): ts.PropertySignature[] =>
  members.filter(ts.isPropertySignature);
const isEvent = ({ name }: ts.InterfaceDeclaration): boolean => name.text.endsWith('Event');

/** `step` for StepEvent, and `failed check` for FailedCheck. */
const titleOf = ({ name }: ts.InterfaceDeclaration): string =>
  name.text
    .replace(/Event$/, '')
    .replace(/\B[A-Z]/g, ' $&')
    .toLowerCase();

function commentOf(node: ts.InterfaceDeclaration | ts.PropertySignature): string {
  const comment = ts.getTextOfJSDocComment(ts.getJSDocCommentsAndTags(node)[0]?.comment);
  if (!comment) throw new Error(`${SOURCE}: \`${node.name.getText()}\` needs a comment`);
  return sentence(comment.replace(/\s+/g, ' '));
}
