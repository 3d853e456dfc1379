import { executors } from '../executors.ts';

const { single, batch } = executors('clean');
export { single as default, batch };
