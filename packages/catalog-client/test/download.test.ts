import { execFileSync, spawn } from 'node:child_process';
import { chmodSync, readFileSync, renameSync, symlinkSync } from 'node:fs';
import { createServer as createSocketServer, type AddressInfo } from 'node:net';
import { once } from 'node:events';
import { join } from 'node:path';
import { pipeline } from 'node:stream';
import { Header } from 'tar';
import { afterEach, expect, onTestFinished, test, vi } from 'vitest';
import { writeFiles } from '../../../tools/workspaces/write-files.ts';
import { readTar, writeTar } from '../src/content/tar.ts';
import { contentHash, Downloader, parseSource, withoutSecrets } from '../src/index.ts';
import { info, openSite, texts } from './site.ts';

const FILES = { 'info.rkt': info(), 'main.rkt': '1', [`${'deep/'.repeat(60)}é.rkt`]: '2' };

afterEach(() => vi.unstubAllEnvs());

test('every kind of source gives the same files', async () => {
  const { root, server, downloader, env } = await openSite();
  for (const file of ['p.tgz', 'p.tar', 'p.tar.gz']) server.archive(file, FILES);
  const made = `(zip (build-path out "p.zip") "info.rkt" "main.rkt" "deep")
(pack-plt (build-path out "p.plt") "p" '("info.rkt" "main.rkt" "deep"))`;
  const libraries = ['racket/base', 'file/zip', 'setup/pack'].flatMap((name) => ['-l', name]);
  execFileSync('racket', [...libraries, '-e', `(define out (getenv "OUT")) ${made}`], {
    cwd: server.stage(FILES),
    env: { ...env, LC_ALL: 'C.UTF-8', OUT: join(server.folder, 'files') },
  });
  writeFiles(join(server.folder, 'p'), FILES);
  execFileSync('raco', ['pkg', 'create', '--manifest', '--dest', root, join(server.folder, 'p')], {
    env: { ...env, LC_ALL: 'C.UTF-8' },
  });
  renameSync(join(root, 'MANIFEST'), join(server.folder, 'p/MANIFEST'));
  writeFiles(join(server.folder, 'list'), { ...FILES, MANIFEST: `("${Object.keys(FILES).join('" "')}")` });
  const inside = Object.fromEntries(Object.entries(FILES).map(([path, text]) => [`a/p/${path}`, text]));
  const { checksum } = server.commit('r', { ...inside, '.gitattributes': '* export-ignore eol=crlf' });
  server.git('r', ['tag', '--annotate', '--message', 'v1', 'v1']);
  server.git('r', ['branch', 'old']);
  server.commit('r', { other: '' });
  const sources = [
    ...['tgz', 'tar', 'tar.gz', 'zip', 'plt'].map((suffix) => `${server.url}files/p.${suffix}`),
    ...['v1', 'old', checksum, checksum.slice(0, 9)].map((ref) => `${server.url}r.git?path=a/p#${ref}`),
    `git+${server.url}r.git/?path=a/p#old`,
    `${server.url}p/`,
    `${server.url}list`,
    `file://${server.folder}/files/p.zip`,
    server.stage(FILES),
  ];
  for (const source of sources)
    expect(texts((await downloader().download(parseSource(source))).content), source).toEqual(FILES);
  await expect(downloader().download(parseSource(`${server.url}r.git?path=a/p`))).rejects.toThrow(
    /has no folder a\/p at commit/,
  );
  await expect(downloader().download(parseSource(`${server.url}r.git#none`))).rejects.toThrow(
    /has no branch, tag or commit none/,
  );
});

test("git's own protocol is spoken, and GitHub's spellings go to HTTPS", async () => {
  const { server, downloader, env } = await openSite();
  server.commit('r', { 'a/p/main.rkt': '1' });
  const daemon = createSocketServer((socket) => {
    const args = ['daemon', '--inetd', '--export-all', `--base-path=${server.folder}`];
    const git = spawn('git', args, { env, stdio: ['pipe', 'pipe', 'ignore'] });
    pipeline(socket, git.stdin, () => undefined);
    git.stdout.pipe(socket);
  });
  await once(daemon.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void daemon.close());
  // git rewrites the one expected address to the local server, and may not use HTTPS at all.
  const local = downloader({
    GIT_ALLOW_PROTOCOL: 'http:git',
    GIT_CONFIG_COUNT: '1',
    GIT_CONFIG_KEY_0: `url.${server.url}r.git.insteadOf`,
    GIT_CONFIG_VALUE_0: 'https://github.com/u/r',
  });
  for (const source of [
    `git://127.0.0.1:${(daemon.address() as AddressInfo).port}/r.git?path=a/p#main`,
    'github://github.com/u/r/main/a/p',
  ])
    expect(texts((await local.download(parseSource(source))).content), source).toEqual({ 'main.rkt': '1' });
});

test('the hash of a lock never changes, and packing keeps it', async () => {
  const content = new Map(
    Object.entries(FILES).map(([path, text]) => [
      path,
      { bytes: Buffer.from(text), executable: text === '1' },
    ]),
  );
  expect(contentHash(content)).toBe('7dd1478efbe9c99b06b6dc1622f057fe0323a3314f8574fd1f795c523ed41e9b');
  expect(await readTar(writeTar(content, 'p'), 'p.tgz')).toEqual(content);
  expect(await readTar(writeTar(new Map(), 'p'), 'p.tgz')).toEqual(new Map());
});

function tarOf(...entries: [path: string, linkpath?: string][]) {
  const blocks = entries.map(([path, linkpath]) => {
    const block = Buffer.alloc(512);
    new Header({ path, linkpath, size: 0, mode: 0o644, type: linkpath ? 'SymbolicLink' : 'File' }).encode(
      block,
    );
    return block;
  });
  return Buffer.concat([...blocks, Buffer.alloc(1024)]);
}

test.each<[string, ...[string, string?][]]>([
  ['leads out of its folder', ['a/../../b']],
  ['is absolute', ['/b']],
  // On Windows, the reader of tar files takes a backslash for a separator.
  [process.platform === 'win32' ? 'leads out of its folder' : 'has a separator inside a name', ['..\\b']],
  ['link that leads out of the archive', ['a'], ['b', '../b']],
  ['link that leads out of the archive', ['a'], ['b', '/b']],
  ['written through a link', ['a', 'c'], ['a/b']],
  ['leads back to itself', ['a', 'b'], ['b', 'a']],
  ['both a file and a folder', ['a'], ['a/b']],
])('an archive is refused: %s', async (reason, ...entries) => {
  await expect(readTar(tarOf(...entries), 'p.tar')).rejects.toThrow(
    new RegExp(`^p.tar: refused the entry .*${reason}`),
  );
});

test('links inside a repository become copies, and damaged or oversized archives are named', async () => {
  const { root, server, downloader } = await openSite();
  const folder = join(root, 'linked');
  writeFiles(folder, { LICENSE: 'free', 'p/run': 'x', 'data/a': 'a' });
  chmodSync(join(folder, 'p/run'), 0o755);
  for (const [link, target] of [
    ['p/LICENSE', '../LICENSE'],
    ['p/data', '../data'],
    ['p/gone', 'nothing'],
    ['unrelated', '../..'],
  ])
    symlinkSync(target, join(folder, link));
  const { content } = await downloader().download(parseSource(`${server.commit('r', folder).source}?path=p`));
  expect([texts(content), content.get('run')?.executable]).toEqual([
    { LICENSE: 'free', run: 'x', 'data/a': 'a' },
    true,
  ]);

  server.archive('p.tgz', { big: '0'.repeat(100_000) });
  const whole = readFileSync(join(server.folder, 'files/p.tgz'));
  writeFiles(server.folder, {
    'cut.tgz': whole.subarray(0, whole.length - 60),
    'page.zip': '<html>',
    'page.tar': '<html>',
    'page.plt': '<html>',
  });
  const get = (path: string) => downloader().download(parseSource(server.url + path));
  for (const file of ['cut.tgz', 'page.zip', 'page.tar', 'page.plt'])
    await expect(get(file)).rejects.toThrow(
      new RegExp(`^${server.url}${file}: (the archive is corrupt|not a PLT archive)`),
    );
  vi.stubEnv('PLT_ARCHIVE_MAX_SIZE', '5000');
  await expect(get('files/p.tgz')).rejects.toThrow(/big` passes the limit of 5000 unpacked bytes/);
  writeFiles(server.folder, { 'files/p.tgz.CHECKSUM': 'other' });
  await expect(get('files/p.tgz')).rejects.toThrow(/has changed: .* its .CHECKSUM file has "other"/);
});

test('a dead server is named without its password, after four tries', async () => {
  const { server, downloader } = await openSite();
  server.stop();
  const at = (path: string) => parseSource(server.url.replace('//', '//ann:secret@') + path);
  await Promise.all(
    ['p.zip', 'r.git'].map((path) =>
      expect(downloader().download(at(path), { checksum: 'a'.repeat(40), by: '' })).rejects.toThrow(
        new RegExp(`^cannot get ${server.url}${path}: (?!.*secret).*\\(tried 4 times\\)\n.*plt pkg mirror`),
      ),
    ),
  );
});

test('a private repository is fetched over HTTPS with the login that fits, which is asked for only then', async () => {
  const { root, server, env } = await openSite();
  const { url, certificate } = await server.secure();
  server.commit('r', { a: 'a' });
  const password = `"$(x)' \\n%s/#`;
  const logins = vi.fn(async () => ['wrong', password].map((each) => ({ username: 'ann', password: each })));
  const download = (ask: typeof logins | undefined) =>
    new Downloader({ ...env, SSL_CERT_FILE: certificate }, root, ask).download(parseSource(`${url}r.git`));
  await download(logins);
  expect(logins).not.toHaveBeenCalled();
  server.demandLogin('ann', password);
  expect(texts((await download(logins)).content)).toEqual({ a: 'a' });
  await expect(download(undefined)).rejects.toThrow(/cannot get https.*\n.*git-checkout-credentials/);
});

test('each spelling of an SSH source goes through git', async () => {
  const { root, server, downloader } = await openSite();
  server.commit('r', { 'a/p/main.rkt': '1' });
  writeFiles(root, {
    ssh: 'echo "$@" >> "$0.log"; for last; do :; done; cd "$SERVED" && eval "git ${last#git-}"',
  });
  const local = downloader({
    GIT_SSH_COMMAND: `sh ${root}/ssh`,
    GIT_SSH_VARIANT: 'ssh',
    SERVED: server.folder,
  });
  for (const source of [
    `ssh://git@localhost:2222${server.folder}/r.git?path=a/p#main`,
    `git+ssh://git@localhost${server.folder}/r.git?path=a/p`,
    'git@localhost:r.git?path=a/p#main',
  ]) {
    expect(texts((await local.download(parseSource(source))).content), source).toEqual({ 'main.rkt': '1' });
    expect(withoutSecrets(source)).toBe(source);
  }
  expect(readFileSync(join(root, 'ssh.log'), 'utf8')).toMatch(
    /-p 2222 git@localhost .*\n.*\n.* git@localhost git-upload-pack 'r.git'/,
  );
});
