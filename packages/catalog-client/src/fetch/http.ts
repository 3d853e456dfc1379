import { readFileSync } from 'node:fs';
import { get as getHttp, type ClientRequest, type IncomingMessage } from 'node:http';
import { get as getHttps } from 'node:https';
import { rootCertificates } from 'node:tls';
import { urlToHttpOptions } from 'node:url';
import { HttpsProxyAgent } from 'https-proxy-agent';
import { getProxyForUrl } from 'proxy-from-env';
import { Budget } from '@plt/archive-format/rules';
import { errorCode, UserError } from '@plt/user-error';
import { withoutSecrets } from '../source.ts';
import { NotFoundError, retrying, timeoutSeconds, TransientError } from './faults.ts';

const MOST_REDIRECTS = 10;
const TRANSIENT_CODES = ['ECONNRESET', 'ECONNREFUSED', 'EPIPE', 'ETIMEDOUT', 'EAI_AGAIN'];

/** The body at a URL. Follows redirects, goes through the configured proxy, and retries. */
export async function get(first: URL, env: NodeJS.ProcessEnv): Promise<Buffer> {
  let url = first;
  for (let count = 0; count <= MOST_REDIRECTS; count++) {
    const answer = await retrying(() => ask(url, env));
    if (typeof answer !== 'string') return answer;
    const next = URL.canParse(answer, url.href) ? new URL(answer, url) : undefined;
    if (!next || ![url.protocol, 'https:'].includes(next.protocol))
      throw new UserError(
        cannotGet(
          first,
          `it redirects to ${JSON.stringify(withoutSecrets(answer))}, which is not safe to follow`,
        ),
      );
    if (next.origin === url.origin) [next.username, next.password] = [url.username, url.password];
    url = next;
  }
  throw new UserError(cannotGet(first, 'it redirects without end'));
}

/** The body, or where to ask instead. */
async function ask(url: URL, env: NodeJS.ProcessEnv): Promise<Buffer | string> {
  const seconds = timeoutSeconds(env);
  const request = send(url, env);
  let timer: NodeJS.Timeout | undefined;
  try {
    return await new Promise<Buffer | string>((resolve, reject) => {
      const silence = new TransientError(cannotGet(url, `the server was silent for ${seconds} s`));
      timer = setTimeout(reject, seconds * 1000, silence);
      request.on('error', reject);
      request.on('response', (response) =>
        readReply(url, response, () => timer?.refresh()).then(resolve, reject),
      );
    });
  } catch (error) {
    if (error instanceof UserError) throw error;
    const code = errorCode(error) ?? '';
    const reason = cannotGet(url, (error as Error).message || code);
    if (TRANSIENT_CODES.includes(code)) throw new TransientError(reason);
    const hint = /CERT|SIGNATURE/.test(code)
      ? 'if you trust its certificate, name that in SSL_CERT_FILE'
      : undefined;
    throw new UserError(reason, { hint });
  } finally {
    clearTimeout(timer);
    request.destroy();
  }
}

function send(url: URL, env: NodeJS.ProcessEnv): ClientRequest {
  const headers = { 'User-Agent': 'nx-plugin-plt', 'Accept-Encoding': 'identity' };
  const proxy = proxyFor(url);
  if (url.protocol === 'https:') {
    const ca = certificates(env);
    return getHttps(url, { headers, ca, agent: proxy ? new HttpsProxyAgent(proxy, { ca }) : false });
  }
  if (!proxy) return getHttp(url, { headers, agent: false });
  const { auth: login, ...address } = urlToHttpOptions(proxy);
  return (proxy.protocol === 'https:' ? getHttps : getHttp)({
    ...address,
    agent: false,
    auth: urlToHttpOptions(url).auth,
    path: url.origin + url.pathname + url.search,
    headers: { ...headers, Host: url.host, ...(login && { 'Proxy-Authorization': `Basic ${btoa(login)}` }) },
  });
}

function proxyFor(url: URL): URL | undefined {
  const proxy = getProxyForUrl(url.href);
  if (proxy === '') return undefined;
  if (/^https?:/.test(proxy) && URL.canParse(proxy)) return new URL(proxy);
  throw new UserError(cannotGet(url, `the proxy ${withoutSecrets(proxy)} is not an HTTP or HTTPS URL`));
}

/** Racket reads SSL_CERT_FILE, which Node does not. */
function certificates({ SSL_CERT_FILE, NODE_EXTRA_CA_CERTS }: NodeJS.ProcessEnv): string[] | undefined {
  if (!SSL_CERT_FILE) return undefined;
  const files = [SSL_CERT_FILE, NODE_EXTRA_CA_CERTS || []].flat();
  return [...rootCertificates, ...files.map((file) => readFileSync(file, 'utf8'))];
}

async function readReply(url: URL, response: IncomingMessage, onData: () => void): Promise<Buffer | string> {
  const { statusCode: status = 0, headers } = response;
  if (status >= 300 && status < 400 && headers.location) return headers.location;
  if (status !== 200) {
    const isTransient = status >= 500 || status === 429 || status === 408;
    const Fault = status === 404 || status === 410 ? NotFoundError : isTransient ? TransientError : UserError;
    throw new Fault(cannotGet(url, `the server answered with status ${status}`));
  }
  const budget = new Budget(withoutSecrets(url.href));
  const chunks: Buffer[] = [];
  for await (const chunk of response as AsyncIterable<Buffer>) {
    budget.spend('memory', chunk.length, () => 'the download');
    chunks.push(chunk);
    onData();
  }
  return Buffer.concat(chunks);
}

function cannotGet(url: URL, reason: string): string {
  return `cannot get ${withoutSecrets(url.href)}: ${reason}`;
}
