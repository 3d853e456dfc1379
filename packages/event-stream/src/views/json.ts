import type { Event } from '../events.ts';

const rounded = (key: string, value: unknown): unknown =>
  key === 'milliseconds' && typeof value === 'number' ? Math.round(value) : value;

/** GitHub takes `##[` for a command of its own anywhere in a line, so that is written with an escape. */
export const jsonLine = (event: Event): string =>
  JSON.stringify(event, rounded).replaceAll('##[', '#\\u0023[');
