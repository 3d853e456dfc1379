import { executors } from '../executors.ts';

export default executors('exec').single;
