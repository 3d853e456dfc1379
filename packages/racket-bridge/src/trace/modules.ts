export const TRACING = new URL('./tracing.rkt', import.meta.url);

/** Compiled and declared only once a program starts a subprocess or the like, so that others do not pay for it. */
export const TRACER = [
  new URL('./linux.rkt', import.meta.url),
  new URL('./call-filter.rkt', import.meta.url),
  new URL('./listener.rkt', import.meta.url),
  new URL('./tracer-processes.rkt', import.meta.url),
  new URL('./call-arguments.rkt', import.meta.url),
  new URL('./traced-sockets.rkt', import.meta.url),
  new URL('./traced-calls.rkt', import.meta.url),
  new URL('./tracer.rkt', import.meta.url),
];
