import { stateFiles } from '@plt/setup-engine';
import { KEYS_FOLDER } from './own-inputs.ts';

const { slug } = stateFiles;

export const PLUGIN_KEY = `${KEYS_FOLDER}/plugin`;
export const EXECUTABLE_KEY = `${KEYS_FOLDER}/executable`;
export const INSTALLATION_KEY = `${KEYS_FOLDER}/installation`;
export const compileKeyFile = (unit: string): string => `${KEYS_FOLDER}/${slug(unit)}.compile`;
export const archiveKeyFile = (project: string): string => `${KEYS_FOLDER}/${slug(project)}.archive`;
export const linkedKeyFile = (project: string): string => `${KEYS_FOLDER}/${slug(project)}.linked`;
