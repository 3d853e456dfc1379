import { readFileSync } from 'node:fs';
import { runsOn, tooNewError } from '../compatibility.ts';
import { inRange, type PackageSpec } from '../package-spec.ts';
import { archiveFile, archivesIn } from '../repository/version-tree.ts';
import type { RequestScanner } from '../request.ts';
import {
  type Download,
  downloadPackage,
  PackageNotFoundError,
  type SourceOptions,
} from '../source/download.ts';
import { inspectArchive, type PackageFacts } from './inspect.ts';

export interface ObtainOptions extends SourceOptions {
  archiveDir: string;
  requestsIn: RequestScanner;
}

/** A package's archive, read and found sound. */
export interface Archive extends Download {
  facts: PackageFacts;
}

/** The newest archive in the repository that will do and that runs on this Racket. */
export async function localArchive(spec: PackageSpec, options: ObtainOptions): Promise<Archive | undefined> {
  for (const pkg of archivesIn(options.archiveDir, spec).reverse()) {
    if (!inRange(spec, pkg)) continue;
    const file = archiveFile(options.archiveDir, pkg);
    const facts = await inspectArchive(pkg, file, options.requestsIn);
    if (runsOn(facts.compatibility, options.racketVersion))
      return { pkg, content: readFileSync(file), facts };
  }
  return undefined;
}

/** The same from the source. A mirror cannot know what runs here, so older minor versions are tried in turn. */
export async function downloadArchive(spec: PackageSpec, options: ObtainOptions): Promise<Archive> {
  const { pkg, content } = await downloadPackage(spec, options);
  const facts = await inspectArchive(pkg, content, options.requestsIn);
  if (runsOn(facts.compatibility, options.racketVersion)) return { pkg, content, facts };
  try {
    const older = { ...spec, major: pkg.major, maxMinor: pkg.minor - 1 };
    if (older.maxMinor >= spec.minMinor) return await downloadArchive(older, options);
  } catch (error) {
    if (!(error instanceof PackageNotFoundError)) throw error;
  }
  throw tooNewError({ ...pkg, ...facts.compatibility }, options.racketVersion);
}
