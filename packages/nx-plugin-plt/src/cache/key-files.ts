import { STATE_FOLDER } from '@plt/collection-graph';
import { stateFiles } from '@plt/setup-engine';

const { slug } = stateFiles;

export const KEYS_FOLDER = `${STATE_FOLDER}/keys`;
export const PLUGIN_KEY = `${KEYS_FOLDER}/plugin`;
export const EXECUTABLE_KEY = `${KEYS_FOLDER}/executable`;
export const INSTALLATION_KEY = `${KEYS_FOLDER}/installation`;
export const compileKeyFile = (unit: string): string => `${KEYS_FOLDER}/${slug(unit)}.compile`;
export const archiveKeyFile = (project: string): string => `${KEYS_FOLDER}/${slug(project)}.archive`;
export const linkedKeyFile = (project: string): string => `${KEYS_FOLDER}/${slug(project)}.linked`;
