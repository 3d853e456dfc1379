export { hashTable, prepend, splitPair } from './construct.ts';
export { ReadError } from './cursor.ts';
export * from './datum.ts';
export { decodeText, decodeUtf8 } from './decode-text.ts';
export { locate } from './locate.ts';
export { type Extent, MAX_DEPTH, measure } from './measure.ts';
export { readAll, Reader } from './reader.ts';
export { type Json, toJson } from './to-json.ts';
// These are published under this subpath. Our own packages import them from their home.
export { describeError, errorCode, formatLocation, type Location, UserError } from '@plt/user-error';
export { equalityKey, write } from './write.ts';
