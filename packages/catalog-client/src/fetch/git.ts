// Nothing is checked out: files come from git's objects, so no attribute, filter or hook has a say.
import { execa } from 'execa';
import { HttpError, retrying, showUrl } from '@plt/http-client';
import { UserError } from '@plt/user-error';
import { Collector } from '../content/collector.ts';
import type { Content } from '../content/content.ts';
import { showPlace } from '../source.ts';
import { OFFLINE_HINT, timeoutSeconds, TRIES } from './faults.ts';

/** These would point git at the user's own repository, as they do inside a hook. */
const REPOSITORY_VARIABLE =
  /^GIT_(DIR|WORK_TREE|INDEX_FILE|(ALTERNATE_)?OBJECT_DIRECTOR(Y|IES)|COMMON_DIR|NAMESPACE|SHALLOW_FILE|DEFAULT_HASH)$/;
const TRANSIENT =
  /connect|timed out|too slow|reset by peer|early EOF|hung up|empty reply|error: (5\d\d|429)/i;
const UNAUTHORIZED =
  /could not read (Username|Password)|Authentication failed|error: 40[13]|repository '.*' not found/;
const LINK = '120000';
/** Takes the place of the user's helpers, so that none of them saves the password. git runs it in a shell. */
const HELPER = '!f() { printf "username=%s\\npassword=%s\\n" "$PLT_GIT_USERNAME" "$PLT_GIT_PASSWORD"; }; f';

export interface Login {
  username: string;
  password: string;
}

interface FetchOptions {
  /** An empty folder. */
  scratch: string;
  env: NodeJS.ProcessEnv;
  /** Tried in order, if the server wants credentials that git does not have. */
  logins(): Promise<Login[]>;
}

export interface Commit {
  id: string;
  /** The files in one folder of it. */
  contentOf(path: string[]): Content;
}

/** Gets one commit. `ref` has passed `parseSource`, or is hexadecimal. */
export async function fetchCommit(
  repository: string,
  ref: string,
  { scratch, env, logins }: FetchOptions,
): Promise<Commit> {
  const shown = showPlace(repository);
  const git = gitIn(scratch, shown, env);
  const fetch = (options: string[], refs: string[]): Promise<Buffer> =>
    withLogins(logins, (login) =>
      retrying(
        TRIES,
        (error) => error instanceof Interruption,
        () => git(['fetch', '--quiet', '--no-tags', ...options, '--', repository, ...refs], '', login),
      ),
    ).catch((error: unknown) => {
      throw error instanceof HttpError ? new UserError(error.reason, { hint: OFFLINE_HINT }) : error;
    });
  const commitOf = (name: string): Promise<string | undefined> =>
    git(['rev-parse', '--verify', '--quiet', '--end-of-options', `${name}^{commit}`]).then(
      (output) => output.toString().trim(),
      () => undefined,
    );
  await git(['init', '--quiet', '--bare', '--template=']);
  // Not every server can send one commit alone, or one that is not the tip of a branch.
  const shallow = await fetch(['--depth=1'], [ref]).then(
    () => true,
    (error: unknown) => (error instanceof Refusal ? false : Promise.reject(error)),
  );
  if (!shallow)
    await fetch(
      [],
      [
        '+refs/heads/*:refs/heads/*',
        '+refs/tags/*:refs/tags/*',
        ...(ref === 'HEAD' ? ['+HEAD:refs/default'] : []),
      ],
    );
  const id = await commitOf(shallow ? 'FETCH_HEAD' : ref === 'HEAD' ? 'refs/default' : ref);
  if (id === undefined)
    throw new UserError(
      `${shown} has no ${/^[\da-f]{40}$/.test(ref) ? 'commit' : 'branch, tag or commit'} ${ref}`,
    );
  const collector = await collect(git, id, shown);
  return {
    id,
    contentOf(path) {
      const content = collector.finish(path);
      if (content.size > 0 || path.length === 0) return content;
      throw new UserError(`${shown} has no folder ${path.join('/')} at commit ${id}`);
    },
  };
}

async function withLogins(
  logins: () => Promise<Login[]>,
  work: (login?: Login) => Promise<Buffer>,
): Promise<Buffer> {
  const attempt = (login?: Login): Promise<Buffer | Unauthorized> =>
    work(login).catch((error: unknown) => (error instanceof Unauthorized ? error : Promise.reject(error)));
  let outcome = await attempt();
  for (const login of outcome instanceof Unauthorized ? await logins() : [])
    if (outcome instanceof Unauthorized) outcome = await attempt(login);
  if (outcome instanceof Unauthorized) throw outcome;
  return outcome;
}

async function collect(git: Git, commit: string, shown: string): Promise<Collector> {
  const collector = new Collector(shown);
  const listing = (await git(['ls-tree', '-r', '-l', '-z', commit])).toString();
  const blobs = [...listing.matchAll(/(?<=^|\0)(\d+) blob (\w+) +(\d+)\t([^\0]*)/g)].map(
    ([, mode = '', id = '', size = '', path = '']) => ({
      mode,
      id,
      size: Number(size),
      path: collector.admit(path, Number(size)),
    }),
  );
  const output = await git(['cat-file', '--batch'], blobs.map(({ id }) => `${id}\n`).join(''));
  let at = 0;
  for (const { mode, size, path } of blobs) {
    const start = output.indexOf('\n', at) + 1;
    const bytes = output.subarray(start, start + size);
    if (mode === LINK) collector.addLink(path, bytes.toString());
    else collector.addFile(path, bytes, parseInt(mode, 8));
    at = start + size + 1;
  }
  return collector;
}

/** git ran, and would not do it. */
class Refusal extends UserError {}

/** A fault that may pass. */
class Interruption extends UserError {}

class Unauthorized extends UserError {}

type Git = (args: string[], input?: string, login?: Login) => Promise<Buffer>;

function gitIn(folder: string, shown: string, given: NodeJS.ProcessEnv): Git {
  const env = {
    GIT_SSL_CAINFO: given.SSL_CERT_FILE || undefined,
    GIT_HTTP_LOW_SPEED_LIMIT: '1',
    GIT_HTTP_LOW_SPEED_TIME: String(timeoutSeconds(given)),
    ...Object.fromEntries(Object.entries(given).filter(([name]) => !REPOSITORY_VARIABLE.test(name))),
    GIT_DIR: folder,
    GIT_TERMINAL_PROMPT: '0',
    LC_ALL: 'C',
  };
  return async (args, input = '', login) => {
    const settings = [
      'maintenance.auto=false',
      ...(login ? ['credential.helper=', `credential.helper=${HELPER}`] : []),
    ];
    const run = await execa('git', [...settings.flatMap((each) => ['-c', each]), ...args], {
      env: { ...env, PLT_GIT_USERNAME: login?.username, PLT_GIT_PASSWORD: login?.password },
      extendEnv: false,
      input,
      encoding: 'buffer',
      stripFinalNewline: false,
      maxBuffer: 2 ** 32,
      reject: false,
    });
    if (!run.failed) return Buffer.from(run.stdout);
    if (run.code === 'ENOENT')
      throw new UserError(`cannot get ${shown}: there is no \`git\` on PATH`, { hint: 'install git' });
    const said = Buffer.from(run.stderr)
      .toString()
      .replace(/\S*:\/\/\S*/g, showUrl);
    const reason = `cannot get ${shown}: ${said.replace(/(fatal: |\p{Cc})+/gu, ' ').trim()}`;
    if (UNAUTHORIZED.test(said))
      throw new Unauthorized(reason, {
        hint: "if it is private, give git a credential helper, or set Racket's `git-checkout-credentials`",
      });
    throw TRANSIENT.test(said) && !/not our ref|unadvertised/.test(said)
      ? new Interruption(reason)
      : new Refusal(reason);
  };
}
