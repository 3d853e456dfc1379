// Node trusts only its own list of authorities. Racket, git and Nx trust the system's, and read SSL_CERT_FILE.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import tls from 'node:tls';
import { delimiter, join } from '@plt/system';
import { errorCode } from '@plt/user-error';
import { HttpError } from './faults.ts';

/** Where Debian, Fedora, openSUSE, and Alpine and macOS keep theirs. */
const SYSTEM_FILES = [
  '/etc/ssl/certs/ca-certificates.crt',
  '/etc/pki/tls/certs/ca-bundle.crt',
  '/etc/ssl/ca-bundle.pem',
  '/etc/ssl/cert.pem',
];

/** Every certificate that is trusted, as PEM. */
export function trustedCertificates(env: NodeJS.ProcessEnv): string[] {
  const folders = env.SSL_CERT_DIR?.split(delimiter).filter(existsSync) ?? [];
  const optional = [
    SYSTEM_FILES.find(existsSync),
    env.NODE_EXTRA_CA_CERTS,
    ...folders.flatMap((folder) =>
      unlessUnreadable(() => readdirSync(folder).map((name) => join(folder, name))),
    ),
  ];
  // From version 22.15, Node can also read the key stores of macOS and Windows.
  const { getCACertificates } = tls as { getCACertificates?: (kind: 'system') => string[] };
  return [
    ...new Set([
      ...tls.rootCertificates,
      ...(getCACertificates?.('system') ?? []),
      ...optional.flatMap((file) => (file ? unlessUnreadable(() => certificatesIn(file)) : [])),
      ...namedCertificates(env.SSL_CERT_FILE),
    ]),
  ];
}

function namedCertificates(file: string | undefined): string[] {
  try {
    return file ? certificatesIn(file) : [];
  } catch (error) {
    throw new HttpError('lasting', `SSL_CERT_FILE names ${file}, which cannot be read (${errorCode(error)})`);
  }
}

function certificatesIn(file: string): string[] {
  return (
    readFileSync(file, 'latin1').match(/-----BEGIN [A-Z ]*CERTIFICATE-----[^-]+-----END [A-Z ]+-----/g) ?? []
  );
}

function unlessUnreadable(read: () => string[]): string[] {
  try {
    return read();
  } catch {
    return [];
  }
}
