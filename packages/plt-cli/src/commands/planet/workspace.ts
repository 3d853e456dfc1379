import { planetDirectory, planetRepository, type Repository } from '@plt/planet-client';
import { planetContext } from '@plt/setup-engine';
import { join } from '@plt/system';

export type PlanetWorkspace = Awaited<ReturnType<typeof planetContext>> & {
  env: NodeJS.ProcessEnv;
  planetDir: string;
  repository: Repository;
};

/** The workspace around the current folder, with its repository or the one that `PLTPLANETDIR` names. */
export async function openWorkspace(): Promise<PlanetWorkspace> {
  const context = await planetContext(process.cwd());
  const { env } = process;
  const planetDir = planetDirectory(join(context.root, '.setup-plt', 'addon'), env);
  return { ...context, env, planetDir, repository: planetRepository(planetDir, context.racketVersion) };
}
