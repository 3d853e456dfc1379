export { deflateChunk as default } from './deflate-chunk.ts';
