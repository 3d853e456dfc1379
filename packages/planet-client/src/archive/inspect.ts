// Learns what a package requires, and where it may be loaded, without running any of it.
import { mkdtempSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { isAlien } from '@plt/archive-format/rules';
import { write } from '@plt/sexp';
import { join } from '@plt/system';
import { UserError } from '@plt/user-error';
import type { Compatibility } from '../compatibility.ts';
import { packageId, type PackageVersion } from '../package-version.ts';
import type { LocatedRequest, RequestScanner } from '../request.ts';

export interface PackageFacts {
  compatibility: Compatibility;
  /** `module` is the requesting file's path in the package. */
  requests: (LocatedRequest & { module: string })[];
  warnings: string[];
}

const SOURCE_FILE = /\.(rkt|ss|scm|sls|scrbl)$/;

/** Checks a whole archive, given as a file or as its content, and reads its sources. */
export async function inspectArchive(
  pkg: PackageVersion,
  archive: string | Uint8Array,
  requestsIn: RequestScanner,
): Promise<PackageFacts> {
  if (typeof archive === 'string')
    return inspectSources(await readSources(archive), packageId(pkg), requestsIn);
  const scratch = mkdtempSync(join(tmpdir(), 'plt-planet-'));
  const file = join(scratch, pkg.name);
  try {
    writeFileSync(file, archive);
    return await inspectArchive(pkg, file, requestsIn);
  } catch (error) {
    if (!(error instanceof UserError) || error.location?.file !== file) throw error;
    throw new UserError(`cannot use what the source sent for ${packageId(pkg)}: ${error.reason}`, {
      hint: 'check that PLTPLANETURL names a PLaneT server or mirror, and that its copy is sound',
    });
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}

/** Undefined if there is no such folder. `label` stands for the folder in messages. */
export async function inspectFolder(
  directory: string,
  label: string,
  requestsIn: RequestScanner,
): Promise<PackageFacts | undefined> {
  if (!statSync(directory, { throwIfNoEntry: false })?.isDirectory()) return undefined;
  const sources = new Map<string, Uint8Array>();
  const visit = (folder: string): void => {
    for (const entry of readdirSync(join(directory, folder), { withFileTypes: true })) {
      const file = join(directory, folder, entry.name);
      if (entry.isDirectory()) {
        if (!isAlien(entry.name)) visit(`${folder}${entry.name}/`);
      } else if (SOURCE_FILE.test(entry.name) && statSync(file, { throwIfNoEntry: false })?.isFile()) {
        sources.set(folder + entry.name, readFileSync(file));
      }
    }
  };
  visit('');
  return inspectSources(sources, label, requestsIn);
}

async function readSources(file: string): Promise<Map<string, Uint8Array>> {
  const { readArchive } = await import('@plt/archive-format');
  const { header, entries } = await readArchive(file, {
    keep: (path) => SOURCE_FILE.test(path.at(-1) ?? ''),
  });
  if (header.pltRelative || header.customUnit) {
    const kind = header.customUnit ? 'has its own unpacking program' : 'installs collections';
    throw new UserError(`this archive ${kind}, so it is not a PLaneT package`, {
      location: { file },
      hint: 'make the archive with `plt planet create`',
    });
  }
  return new Map(entries.flatMap(({ path, content }) => (content ? [[path.join('/'), content]] : [])));
}

async function inspectSources(
  sources: Map<string, Uint8Array>,
  label: string,
  requestsIn: RequestScanner,
): Promise<PackageFacts> {
  const { INFO_FILE_NAMES, parseInfo } = await import('@plt/info-reader');
  const facts: PackageFacts = { compatibility: {}, requests: [], warnings: [] };
  // Old packages carry files that nothing loads, and Racket's resolver too passes over a broken info file.
  const tolerate = (read: () => void): void => {
    try {
      read();
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      facts.warnings.push(error.message);
    }
  };

  const infoName = INFO_FILE_NAMES.find((name) => sources.has(name));
  for (const [module, content] of [...sources].sort(([a], [b]) => (a < b ? -1 : 1))) {
    const file = `${label}/${module}`;
    tolerate(() => {
      if (module !== infoName) {
        facts.requests.push(...requestsIn(file, content).map((found) => ({ ...found, module })));
        return;
      }
      // No variables, so that the lock comes out the same on every machine.
      const info = parseInfo(content, file, { env: {} });
      const [core, rule] = [info.get('required-core-version'), info.get('can-be-loaded-with')];
      if (core?.type === 'string') facts.compatibility.requiredCoreVersion = core.value;
      if (rule) facts.compatibility.canBeLoadedWith = write(rule);
    });
  }
  return facts;
}
