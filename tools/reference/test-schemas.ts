// The JSON schemas that come from the table of test options.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { TEST_OPTIONS, type TestOption } from '../../packages/test-options/src/index.ts';
import { CHECKOUT } from '../package/checkout.ts';

export const SETTINGS_SCHEMA = 'packages/workspace-session/src/session/plt.schema.json';

/** Each option that `moreFor` gives anything for. */
function properties(moreFor: (option: TestOption) => object | undefined): object {
  const entries = Object.entries(TEST_OPTIONS).flatMap(([name, option]) => {
    const { type, description: text } = option;
    const description = `${text.charAt(0).toUpperCase()}${text.slice(1)}.`;
    const more = moreFor(option);
    return more
      ? [[name, { description, type, ...(type === 'array' && { items: { type: 'string' } }), ...more }]]
      : [];
  });
  return Object.fromEntries(entries) as object;
}

export function testTargetSchema(): string {
  return JSON.stringify({
    $schema: 'https://json-schema.org/schema',
    version: 2,
    title: 'Test',
    description: "Runs a collection's tests, but for the files whose pass still holds.",
    type: 'object',
    properties: properties(({ nx }) => (nx === false ? undefined : { ...nx })),
  });
}

/** The rest of the file is written by hand. */
export function settingsSchema(): string {
  const section = JSON.stringify({
    description: 'Defaults for plt test, plt ci and the test target.',
    type: 'object',
    additionalProperties: false,
    properties: properties(({ setting }) => setting && { ...setting.schema }),
  });
  const text = readFileSync(join(CHECKOUT, SETTINGS_SCHEMA), 'utf8');
  return text.replace(/(?<=^ {4}"test": )\{$[^]*?^ {4}\}/m, () => section);
}
