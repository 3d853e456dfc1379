// What differs between Linux, macOS and Windows.
export { realPath } from './folders.ts';
export { refusedCharacter } from './names.ts';
export {
  basename,
  delimiter,
  dirname,
  extname,
  fromNative,
  isAbsolute,
  join,
  normalize,
  relative,
  resolve,
  toNative,
  writtenForms,
} from './paths.ts';
export { killGroup } from './processes.ts';
export { removeIfFree, renameOver } from './open-files.ts';
