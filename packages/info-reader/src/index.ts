export { getInfo, INFO_FILE_NAMES } from './get-info.ts';
export { type Info, parseInfo } from './info.ts';
export { compileRegexp } from './regexp.ts';
export type { InfoOptions } from './surroundings.ts';
