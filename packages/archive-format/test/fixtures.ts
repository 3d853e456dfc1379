import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { gunzipSync, gzipSync } from 'node:zlib';
import { dirname, join, realPath, relative } from '@plt/system';
import { onTestFinished } from 'vitest';

export const sample = (name) => join(import.meta.dirname, 'samples', name);

/** A temporary folder with these files. A name that ends in `/` is a folder. */
export function folder(files = {}) {
  const root = realPath(mkdtempSync(join(tmpdir(), 'plt-archive-')));
  onTestFinished(() => rmSync(root, { recursive: true, force: true }));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(name.endsWith('/') ? join(root, name) : dirname(join(root, name)), { recursive: true });
    if (!name.endsWith('/')) writeFileSync(join(root, name), content);
  }
  return root;
}

/** Everything under a folder, hidden names too, with one character for each byte of a file. */
export function tree(root) {
  return Object.fromEntries(
    readdirSync(root, { recursive: true, withFileTypes: true }).map((entry) => {
      const path = join(entry.parentPath, entry.name);
      const name = relative(root, path);
      if (entry.isDirectory()) return [`${name}/`, ''];
      return [name, entry.isSymbolicLink() ? '<link>' : readFileSync(path, 'latin1')];
    }),
  );
}

export const decoded = (file) => gunzipSync(Buffer.from(readFileSync(file, 'latin1'), 'base64'));
export const encoded = (raw) => gzipSync(raw).toString('base64');
export const saved = (content) => join(folder({ 'a.plt': content }), 'a.plt');
export const fileEntry = (path, content, kind = 'file') =>
  `${kind}\n${path}\n${Buffer.byteLength(content)}\n*${content}`;

export function header({ name = '"A"', requires = '()', conflicts = '()', relative = '#t', unit } = {}) {
  return `PLT
(lambda (request failure) (case request ((name) ${name}) ((unpacker) 'mzscheme) ((requires) '${requires})
  ((conflicts) '${conflicts}) ((plt-relative?) ${relative}) ((plt-home-relative?) #f) (else (failure))))
${unit ?? `(unit (import main-collects-parent-dir mzuntar) (export) (mzuntar void) '(("a")))`}
`;
}

/** An archive with this text for its entries. */
export const archive = (entries, fields) => saved(encoded(header(fields) + entries));

/** Runs `racket` and `raco` with a home and an add-on folder of their own. */
export function racketIn(cwd, env = {}) {
  const home = folder();
  const options = {
    cwd,
    encoding: 'utf8',
    env: { ...process.env, HOME: home, PLTUSERHOME: home, PLTADDONDIR: home, ...env },
  };
  return {
    home,
    raco: (...args) => execFileSync('raco', args, options),
    racket: (...args) => execFileSync('racket', args, options),
  };
}
