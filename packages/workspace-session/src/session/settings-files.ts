// Settings come from plt.json, and from the plugin's entry in nx.json. This joins the two; options.ts checks them.
import {
  findNodeAtLocation,
  parse,
  parseTree,
  printParseErrorCode,
  type JSONPath,
  type ParseError,
} from 'jsonc-parser';
import { readTextIfPresent } from '@plt/atomic-file';
import { locate } from '@plt/sexp';
import { join } from '@plt/system';
import { formatLocation, UserError, type Location } from '@plt/user-error';
import { asRacketSetting } from './racket-versions.ts';

export const SETTINGS_FILE = 'plt.json';
export const PLUGIN = 'nx-plugin-plt';

type Table = Record<string, unknown>;

interface Source {
  file: string;
  text: string;
  /** Where the settings are in the file. */
  base: JSONPath;
  settings: unknown;
}

export interface GivenSettings {
  settings: unknown;
  /** Where a setting is written. `path` is such as `['outputs', 'bin']`. */
  locate(path: string[]): Location;
}

export const isTable = (value: unknown): value is Table =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

export function readSettings(root: string): GivenSettings {
  const [own, nx] = [fromSettingsFile(root), fromNxJson(root)];
  const joined = (one: unknown, other: unknown, path: string[]): unknown => {
    if (one === undefined || other === undefined) return one === undefined ? other : one;
    if (isTable(one) && isTable(other))
      return Object.fromEntries(
        Object.keys({ ...one, ...other }).map((key) => [key, joined(one[key], other[key], [...path, key])]),
      );
    if (JSON.stringify([one].flat()) === JSON.stringify([other].flat())) return one;
    const there = formatLocation(nearest([nx], path));
    throw new UserError(
      `\`${path.join('.') || 'options'}\` is ${JSON.stringify(one)} here, but ${JSON.stringify(other)} at ${there}`,
      { location: nearest([own], path), hint: 'keep it in one of the two files' },
    );
  };
  return {
    settings: joined(spelledOut(own.settings), spelledOut(nx.settings), []),
    locate: (path) => nearest([own, nx], path),
  };
}

/** So one file can name Racket's executable, and the other its versions. */
const spelledOut = (settings: unknown): unknown =>
  isTable(settings) && 'racket' in settings
    ? { ...settings, racket: asRacketSetting(settings.racket) }
    : settings;

function fromSettingsFile(root: string): Source {
  const { text, value } = readJson(root, SETTINGS_FILE);
  if (value !== undefined && !isTable(value))
    throw new UserError('the settings must be an object, such as { "workers": 4 }', {
      location: { file: SETTINGS_FILE },
    });
  const settings = value && Object.fromEntries(Object.entries(value).filter(([key]) => key !== '$schema'));
  return { file: SETTINGS_FILE, text, base: [], settings };
}

function fromNxJson(root: string): Source {
  const { text, value } = readJson(root, 'nx.json');
  const plugins = isTable(value) && Array.isArray(value.plugins) ? (value.plugins as unknown[]) : [];
  const index = plugins.findIndex((entry) => isTable(entry) && entry.plugin === PLUGIN);
  const settings = (plugins[index] as Table | undefined)?.options;
  return { file: 'nx.json', text, base: ['plugins', index, 'options'], settings };
}

function readJson(root: string, file: string): { text: string; value: unknown } {
  const text = readTextIfPresent(join(root, file));
  if (text === undefined) return { text: '', value: undefined };
  const errors: ParseError[] = [];
  const value: unknown = parse(text, errors, { allowTrailingComma: true });
  if (!errors[0]) return { text, value };
  throw new UserError(`this is not JSON (${printParseErrorCode(errors[0].error)})`, {
    location: locate(text, errors[0].offset, file),
    hint: text.includes('\0') ? 'it seems to be UTF-16 with no byte order mark; save it as UTF-8' : undefined,
  });
}

/** The place of the setting's key in the first file that has it, or else of the section around it. */
function nearest(sources: Source[], path: string[]): Location {
  for (const { file, text, base } of sources) {
    const tree = parseTree(text, [], { allowTrailingComma: true });
    const node = tree && findNodeAtLocation(tree, [...base, ...path]);
    if (node) return locate(text, (node.parent ?? node).offset, file);
  }
  return path.length > 0 ? nearest(sources, path.slice(0, -1)) : { file: SETTINGS_FILE };
}
