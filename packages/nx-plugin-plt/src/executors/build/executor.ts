import { executors } from '../executors.ts';

const { single, batch } = executors('build');
export { single as default, batch };
