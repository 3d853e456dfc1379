import { packProject, type PackOptions } from '@plt/setup-engine';
import { eachProject } from '../tasks.ts';

const { single, batch } = eachProject<PackOptions>(packProject);
export { single as default, batch };
