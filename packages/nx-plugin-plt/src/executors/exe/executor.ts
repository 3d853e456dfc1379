import { executors } from '../executors.ts';

const { single, batch } = executors('exe');
export { single as default, batch };
