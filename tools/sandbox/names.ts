import { refusedCharacter } from '../../packages/system/src/names.ts';

/** An odd name for a test's file, with a code in place of each character that this system does not allow. */
export const allowedName = (name: string): string =>
  [...name].map((each) => (refusedCharacter(each) ? `%${each.codePointAt(0)}` : each)).join('');
