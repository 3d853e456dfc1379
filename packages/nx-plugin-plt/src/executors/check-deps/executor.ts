import { executors } from '../executors.ts';

const { single, batch } = executors('check-deps');
export { single as default, batch };
