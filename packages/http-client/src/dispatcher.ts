import { createSecureContext, type SecureContext } from 'node:tls';
import { Agent, EnvHttpProxyAgent, Pool, type Dispatcher } from 'undici';
import { trustedCertificates } from './certificates.ts';
import { HttpError } from './faults.ts';
import { basicLogin, INVALID_URL_HINT, parseUrl, showUrl } from './urls.ts';

/** Reading the certificates takes longer than a request does. */
const contexts = new Map<string, SecureContext>();

/** What carries requests to the server of `url`: directly, or through the proxy that the environment names. */
export function dispatcherFor(url: URL, env: NodeJS.ProcessEnv, connectMs: number): Dispatcher {
  const setting = (name: string): string => env[name] || env[name.toUpperCase()] || '';
  const named = setting(`${url.protocol.slice(0, -1)}_proxy`) || setting('all_proxy');
  const proxy = named ? parseUrl(named.includes('://') ? named : `http://${named}`) : undefined;
  const isSecure = url.protocol === 'https:' || proxy?.protocol === 'https:';
  const connect = { timeout: connectMs, secureContext: isSecure ? secureContext(env) : undefined };
  // The connection times silence itself, since undici counts the time of an upload as silence.
  const options = { connect, headersTimeout: 0, bodyTimeout: 0 };
  if (!named) return new Agent(options);
  const noProxy = setting('no_proxy');
  if (!proxy || !/^https?:$/.test(proxy.protocol)) {
    // It is a fault only where `no_proxy` does not name the server.
    const refuse = (): never => {
      const reason = `the proxy ${showUrl(named)} is not an HTTP or HTTPS URL`;
      throw new HttpError('lasting', reason, proxy ? undefined : INVALID_URL_HINT);
    };
    const clientFactory = (origin: URL): Dispatcher => new Pool(origin, { connect: refuse });
    return new EnvHttpProxyAgent({
      ...options,
      httpProxy: url.origin,
      httpsProxy: '',
      noProxy,
      clientFactory,
    });
  }
  return new EnvHttpProxyAgent({
    ...options,
    httpProxy: proxy.origin,
    httpsProxy: '',
    noProxy,
    token: basicLogin(proxy),
    // Most proxies refuse a tunnel to port 80.
    proxyTunnel: false,
    proxyTls: connect,
    requestTls: connect,
    // By default, all plain requests would wait for one connection to the proxy.
    factory: (origin, given) => new Pool(origin, { headersTimeout: 0, bodyTimeout: 0, ...given }),
  });
}

function secureContext(env: NodeJS.ProcessEnv): SecureContext {
  const key = JSON.stringify([env.SSL_CERT_FILE, env.SSL_CERT_DIR, env.NODE_EXTRA_CA_CERTS]);
  const context = contexts.get(key) ?? createSecureContext({ ca: trustedCertificates(env) });
  contexts.set(key, context);
  return context;
}
