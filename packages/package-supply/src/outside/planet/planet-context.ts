import { locationOf, type Reference, scanModule } from '@plt/collection-graph';
import type { LocatedRequest } from '@plt/planet-client';
import { askRacket } from '@plt/racket-bridge';
import { decodeText, locate, string } from '@plt/sexp';
import { UserError, type Location } from '@plt/user-error';
import { findRoot, parseRequest, Session } from '@plt/workspace-session';

/** What `plt planet` needs from the workspace. */
export interface PlanetContext {
  root: string;
  racketVersion: string;
  /** Every PLaneT request in the workspace's own modules. */
  requests(): LocatedRequest[];
  requestsIn(file: string, content: Uint8Array): LocatedRequest[];
  /** Compiles an installed package, which is not part of the graph. */
  compilePackage(directory: string): Promise<void>;
}

export async function planetContext(cwd: string): Promise<PlanetContext> {
  const session = await Session.open(findRoot(cwd));
  const { root, workspace } = session;
  const { toolchain } = (await session.register()).installation;
  return {
    root,
    racketVersion: toolchain.version,
    requests: () =>
      [...workspace.modules]
        .filter(([file]) => !session.planet.packageOf(workspace.ownerOf(file)?.name ?? ''))
        .flatMap(([, { links }]) => located(links, (link) => locationOf(workspace.tree, link))),
    requestsIn: (file, content) =>
      located(scanModule(content).references, ({ at }) => locate(decodeText(content, file), at, file)),
    async compilePackage(directory) {
      const args = await session.programs.argumentsFor(toolchain, 'compile/compile-folder');
      const env = { ...session.racketEnvironment, PLTPLANETDIR: session.env.PLTPLANETDIR };
      const start = { executable: toolchain.executable, args, env };
      const { output, failure } = await askRacket(start, ['compile', string(directory)]);
      if (failure) throw new UserError(`cannot compile ${directory}\n${output || failure}`);
    },
  };
}

function located<Each extends Reference>(
  references: Each[],
  place: (reference: Each) => Location,
): LocatedRequest[] {
  return references
    .filter(({ kind }) => kind === 'planet')
    .flatMap((reference) => {
      const location = place(reference);
      try {
        return { request: parseRequest(reference.path), location };
      } catch (error) {
        if (!(error instanceof UserError)) throw error;
        // In a macro's template, parts of the request are filled in later.
        if (reference.role === 'possible') return [];
        throw new UserError(error.reason, { location, hint: error.hint });
      }
    });
}
