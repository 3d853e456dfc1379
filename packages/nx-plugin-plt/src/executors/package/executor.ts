import { executors } from '../executors.ts';

const { single, batch } = executors('package');
export { single as default, batch };
