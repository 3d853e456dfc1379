// A result's inputs are known only once it has been made, and a store cannot be listed. So the entries of one key are
// found by probing, as in a hash table: the first is at the key's address, and a reader whose inputs differ from an
// entry's goes on to an address made from its own values for them. It ends at an entry that fits, or at a free place.
import { addressOf, contentAddress, type Backend } from './seal.ts';

/** A stored result, without its files. Those are one body, kept under its own hash. */
export interface Manifest {
  inputs: Record<string, string>;
  result: unknown;
  contents?: string;
  sizes: [name: string, bytes: number][];
}

export interface Stored {
  manifest: Manifest;
  contents: Buffer;
}

export interface Reader {
  /** The hash of a named input as it is now. */
  current(name: string): string | Promise<string>;
  isRejected(manifest: Manifest): Promise<boolean>;
}

export interface ProbeEnd {
  /** Of the entry that fits, or else of the free place. Absent if there are too many on the way. */
  address?: string;
  found?: Stored;
  /** The inputs that differ in the last entry passed. */
  differing: string[];
  /** Reads the last entry passed whose inputs differ. */
  nearest?: () => Promise<Stored | undefined>;
  /** An entry would have fitted, had it not been rejected. */
  rejected?: boolean;
}

const MOST_PROBES = 24;

export async function probe(backend: Backend, start: string, reader: Reader): Promise<ProbeEnd> {
  const end: ProbeEnd = { differing: [] };
  for (let address = start, step = 0; step < MOST_PROBES; step++) {
    const body = await backend.get(address);
    if (body === undefined) return { ...end, address };
    const manifest = readManifest(body);
    const names = Object.keys(manifest?.inputs ?? {});
    const values: string[] = [];
    for (const name of names) {
      const value = reader.current(name);
      values.push(typeof value === 'string' ? value : await value);
    }
    end.differing = names.filter((name, index) => manifest?.inputs[name] !== values[index]);
    if (manifest && end.differing.length > 0)
      end.nearest = async () => {
        const contents = (await reader.isRejected(manifest))
          ? undefined
          : await contentsOf(backend, manifest);
        return contents && { manifest, contents };
      };
    else if (manifest) {
      const rejected = await reader.isRejected(manifest);
      const contents = rejected ? undefined : await contentsOf(backend, manifest);
      if (contents) return { address, found: { manifest, contents }, differing: [] };
      end.rejected ||= rejected;
    }
    address = addressOf(address, values);
  }
  return end;
}

/** Puts an entry at the free place, unless one that fits is met on the way. */
export async function insert(
  backend: Backend,
  start: string,
  reader: Reader,
  { manifest, contents }: Stored,
): Promise<void> {
  const body = Buffer.from(JSON.stringify(manifest));
  // The files go first, so that no reader finds a manifest without them.
  if (manifest.contents) await backend.put(manifest.contents, contents);
  for (let address: string | undefined = start, tries = 0; address && tries < 4; tries++) {
    if ((await backend.put(address, body)) !== 'taken') return;
    const end = await probe(backend, address, reader);
    address = end.found ? undefined : end.address;
  }
}

export function readManifest(body: Buffer | 'damaged' | undefined): Manifest | undefined {
  try {
    const manifest = JSON.parse(String(body)) as Manifest;
    const sound =
      Object.values(manifest.inputs).every((value) => typeof value === 'string') &&
      manifest.sizes.every(([name, bytes]) => typeof name === 'string' && Number.isInteger(bytes)) &&
      (manifest.contents === undefined || /^[\da-f]{64}$/.test(manifest.contents));
    return sound ? manifest : undefined;
  } catch {
    return undefined;
  }
}

async function contentsOf(backend: Backend, manifest: Manifest): Promise<Buffer | undefined> {
  if (manifest.contents === undefined) return Buffer.alloc(0);
  const body = await backend.get(manifest.contents);
  return Buffer.isBuffer(body) && contentAddress(body) === manifest.contents ? body : undefined;
}
