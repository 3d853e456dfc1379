// What GitHub Actions takes from a job: annotations, which are commands in its log, and a summary in Markdown.
import { randomUUID } from 'node:crypto';
import { appendFileSync, existsSync } from 'node:fs';
import { join, relative } from '@plt/system';
import type { Line } from '../events.ts';
import type { Findings } from './summary.ts';

export type Environment = Record<string, string | undefined>;

/** GitHub shows no more of each level for a step. */
const MOST_ANNOTATIONS = 10;
const LONGEST_MESSAGE = 4000;
const PLACE = /^ *([^\n:]+)(?::(\d+)(?::(\d+))?)?: /gm;

const isGitHub = (env: Environment): boolean => env.GITHUB_ACTIONS === 'true';

/** No text that `work` prints is taken for a command, such as a test's line that begins with `::error`. */
export async function withoutCommands<Result>(
  env: Environment,
  show: (line: Line) => void,
  work: () => Result | Promise<Result>,
): Promise<Result> {
  if (!isGitHub(env)) return work();
  const token = randomUUID();
  show({ text: `::stop-commands::${token}` });
  try {
    return await work();
  } finally {
    show({ text: `::${token}::` });
  }
}

/** The same for a text that is printed whole. */
export function guardedText(env: Environment, text: string): string {
  if (!isGitHub(env) || !/::|##\[/.test(text)) return text;
  const token = randomUUID();
  return `::stop-commands::${token}\n${text}\n::${token}::`;
}

/** A command for each finding, at the first place in the workspace that it names. */
export function annotations(root: string, env: Environment, { failures, warnings }: Findings): string[] {
  const command = (level: string, text: string): string => {
    const place = [...text.matchAll(PLACE)].find(
      ([, file = '']) => !file.startsWith('/') && existsSync(join(root, file)),
    );
    const [, file, line, column] = place ?? [];
    const properties = Object.entries({
      file: file && relative(env.GITHUB_WORKSPACE ?? root, join(root, file)),
      line,
      // Racket counts columns from 0.
      col: column && String(Number(column) + 1),
    }).flatMap(([name, value]) => (value ? `${name}=${escaped(value, /[%\r\n:,]/g)}` : []));
    const message = escaped(text.slice(0, LONGEST_MESSAGE), /[%\r\n]/g);
    return `::${level}${properties.length > 0 ? ` ${properties.join(',')}` : ''}::${message}`;
  };
  if (!isGitHub(env)) return [];
  return [
    ...failures.slice(0, MOST_ANNOTATIONS).map((text) => command('error', text)),
    ...warnings.slice(0, MOST_ANNOTATIONS).map((text) => command('warning', text)),
  ];
}

/** The report goes in a fence that nothing in it can close. */
export function addToJobSummary(env: Environment, lines: string[]): void {
  if (!isGitHub(env) || !env.GITHUB_STEP_SUMMARY) return;
  const text = lines.join('\n');
  const longest = (text.match(/`+/g) ?? []).reduce((most, { length }) => Math.max(most, length), 2);
  const fence = '`'.repeat(longest + 1);
  appendFileSync(env.GITHUB_STEP_SUMMARY, `\n### Racket\n\n${fence}text\n${text}\n${fence}\n`);
}

const escaped = (text: string, special: RegExp): string => text.replace(special, encodeURIComponent);
