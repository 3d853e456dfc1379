export { Measurement } from './measure.ts';
