import { cleanProject } from '@plt/setup-engine';
import { eachProject } from '../tasks.ts';

const { single, batch } = eachProject((session, project) =>
  session.exclusively({ notice: console.log }, async () => cleanProject(session, project)),
);
export { single as default, batch };
