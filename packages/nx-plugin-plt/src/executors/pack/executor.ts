import { executors } from '../executors.ts';

const { single, batch } = executors('pack');
export { single as default, batch };
