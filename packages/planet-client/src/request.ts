import { type Datum, itemsOf, symbolName, write } from '@plt/sexp';
import { type Location, UserError } from '@plt/user-error';
import { formatSpec, type PackageSpec, parseSpec, parseVersionRange } from './package-spec.ts';
import { checkName } from './package-version.ts';

/** What a `(planet …)` module path asks for. */
export interface PlanetRequest extends PackageSpec {
  /** The module inside the package. As in every module path, `.ss` becomes `.rkt` and stands for either file. */
  path: string;
}

export interface LocatedRequest {
  request: PlanetRequest;
  location: Location;
}

/** Finds the PLaneT requests in one source file. */
export type RequestScanner = (file: string, content: Uint8Array) => LocatedRequest[];

/** Reads a whole `(planet …)` form, long or short. */
export function parsePlanetRequest(datum: Datum): PlanetRequest {
  const [head, first, spec, ...folders] = itemsOf(datum) ?? [];
  if (symbolName(head) === 'planet') {
    if (first?.type === 'string')
      return spec ? parseLong(first.value, spec, folders) : parseShort(first.value);
    if (first?.type === 'symbol' && !spec) return parseShort(first.name);
  }
  throw new UserError(`${write(datum)} is not a PLaneT module path`, {
    hint: 'write (planet owner/package:1:0/file) or (planet "file.rkt" ("owner" "package.plt" 1 0))',
  });
}

/** A request as a module path, in the long form if the short one cannot say it. */
export function formatRequest(request: PlanetRequest): string {
  const { owner, name, major, minMinor, maxMinor, path } = request;
  const stem = name.replace(/\.plt$/, '');
  const file = path === 'main.rkt' ? '' : `/${path.replace(/\.rkt$/, '')}`;
  const short = formatSpec({ ...request, name: stem }) + file;
  if (stem !== name && path.endsWith('.rkt') && major !== 0 && /^[\w+%/:<>=-]+$/.test(short)) {
    return `(planet ${short})`;
  }
  const minor = maxMinor === undefined ? minMinor : `(${minMinor} ${maxMinor})`;
  const version = major === undefined ? '' : ` ${major} ${minor}`;
  return `(planet ${JSON.stringify(path)} ("${owner}" "${name}"${version}))`;
}

function parseShort(text: string): PlanetRequest {
  const parts = text.split('/');
  const spec = parseSpec(parts.slice(0, 2).join('/'));
  if (spec.major === 0) throw new UserError(`major versions start at 1, but ${text} asks for 0`);
  const file = parts.length > 2 ? parts.slice(2).join('/') : 'main';
  return {
    ...spec,
    name: spec.name.endsWith('.plt') ? spec.name : `${spec.name}.plt`,
    path: modulePath(file.includes('.') || file === '' ? file : `${file}.rkt`),
  };
}

function parseLong(file: string, spec: Datum, folders: Datum[]): PlanetRequest {
  const [owner, name, ...version] = itemsOf(spec) ?? [];
  if (owner?.type !== 'string' || name?.type !== 'string') {
    throw new UserError(`${write(spec)} does not name a PLaneT package`, {
      hint: 'give the owner and the package as strings, as in ("owner" "package.plt" 1 0)',
    });
  }
  const named = { owner: owner.value, name: name.value };
  checkName(named);
  // The first PLaneT grammar put both numbers in a list of their own.
  const range = parseVersionRange((version.length === 1 && itemsOf(version[0])) || version);
  const steps = folders.map((folder) => {
    if (folder.type === 'string') return folder.value;
    throw new UserError(`a folder of a PLaneT module path must be a string, not ${write(folder)}`, {
      hint: 'version numbers go inside the package\'s list, as in ("owner" "package.plt" 1 0)',
    });
  });
  return { ...named, ...range, path: modulePath([...steps, file].join('/')) };
}

function modulePath(path: string): string {
  if (path.split('/').some((step) => !/^[\w+%.-]+$/.test(step) || /^\.\.?$/.test(step))) {
    throw new UserError(`${JSON.stringify(path)} is not the path of a module inside a package`, {
      hint: 'use names of letters, digits and - + _ . %, separated by single slashes',
    });
  }
  return path.replace(/\.ss$/, '.rkt');
}
