import { cleanProject } from '@plt/setup-engine';
import { eachProject } from '../jobs.ts';

export const work = eachProject((session, project, _job, { log }) =>
  session.exclusively({ notice: log }, async () => cleanProject(session, project)),
);
