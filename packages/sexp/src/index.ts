export * from './datum.ts';
export * from './user-error.ts';
