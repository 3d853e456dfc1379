import { executors } from '../executors.ts';

const { single, batch } = executors('docs');
export { single as default, batch };
