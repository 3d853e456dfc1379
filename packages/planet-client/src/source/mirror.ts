// A mirror holds <owner>/<name>/<major>/<minor>/<name>, like the archives that Racket keeps.
import { existsSync, readFileSync } from 'node:fs';
import { bestMatch } from '../package-spec.ts';
import { archiveFile, archivesIn } from '../repository/version-tree.ts';
import { type Query, type Reply, SourceError } from './source.ts';

export function askMirror(folder: string, { spec }: Query): Reply {
  if (!existsSync(folder)) throw new SourceError('there is no such folder');
  const versions = archivesIn(folder, spec);
  const best = bestMatch(versions, spec);
  if (best) return { major: best.major, minor: best.minor, content: readFileSync(archiveFile(folder, best)) };
  const held = versions.map(({ major, minor }) => `${major}:${minor}`).join(', ');
  return { notFound: held && `it has ${held}` };
}
