export { HttpClient, type HttpOptions } from './client.ts';
export { HttpError, quoteServer, type Reply, retrying } from './faults.ts';
export { INVALID_URL_HINT, parseUrl, showUrl } from './urls.ts';
