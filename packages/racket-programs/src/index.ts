/** The folder of our Racket modules. It stands beside this code, in the sources and in the bundle. */
export const COLLECTION = new URL('./racket/', import.meta.url);
