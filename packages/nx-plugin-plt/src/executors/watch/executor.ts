import { executors } from '../executors.ts';

export default executors('watch').single;
