import type { Event } from '../events.ts';

/** GitHub takes `##[` for a command of its own anywhere in a line, so that is written with an escape. */
export const jsonLine = (event: Event): string => JSON.stringify(event).replaceAll('##[', '#\\u0023[');
