import { cleanProject } from '@plt/setup-engine';
import { eachProject } from '../tasks.ts';

export const work = eachProject((session, project) =>
  session.exclusively(async () => cleanProject(session, project)),
);
