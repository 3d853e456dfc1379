export { type TestOptions, testProject } from './test.ts';
