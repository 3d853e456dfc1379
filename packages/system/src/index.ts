// What differs between Linux, macOS and Windows.
export { realPath } from './folders.ts';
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
} from './paths.ts';
