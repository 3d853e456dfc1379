import { executors } from '../executors.ts';

const { single, batch } = executors('test');
export { single as default, batch };
