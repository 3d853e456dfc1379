// A result's inputs are known only once it has been made, and a shelf cannot be listed. So the results of one key
// form a trail: the first is at the key's address, and a reader whose inputs differ from those of a result goes on to
// an address made from its own values for them. Each state thus has its own short way to its result, or to a free place.
import { addressOf, contentAddress, type Shelf } from './seal.ts';

/** A stored result, without its files. Those are one body, kept under its own hash. */
export interface Card {
  inputs: Record<string, string>;
  result: unknown;
  contents?: string;
  sizes: [name: string, bytes: number][];
}

export type Present = (name: string) => string | Promise<string>;

export interface TrailEnd {
  /** Of the card that fits, or else of the free place. Absent if the trail is too long. */
  address?: string;
  found?: { card: Card; contents: Buffer };
  /** The inputs that differ in the last card passed. */
  differing: string[];
}

const LONGEST = 24;

export async function followTrail(shelf: Shelf, start: string, present: Present): Promise<TrailEnd> {
  let differing: string[] = [];
  for (let address = start, step = 0; step < LONGEST; step++) {
    const body = await shelf.get(address);
    if (body === undefined) return { address, differing };
    const card = readCard(body);
    const names = Object.keys(card?.inputs ?? {});
    const values: string[] = [];
    for (const name of names) values.push(await present(name));
    differing = names.filter((name, index) => card?.inputs[name] !== values[index]);
    const contents = card && differing.length === 0 ? await contentsOf(shelf, card) : undefined;
    if (card && contents) return { address, found: { card, contents }, differing };
    address = addressOf(address, values);
  }
  return { differing };
}

/** Puts a result at the free place on its trail, unless one that fits is met on the way. */
export async function extendTrail(
  shelf: Shelf,
  start: string,
  present: Present,
  { card, contents }: { card: Card; contents: Buffer },
): Promise<void> {
  const body = Buffer.from(JSON.stringify(card));
  // The files go first, so that no reader finds a card without them.
  if (card.contents) await shelf.put(card.contents, contents);
  for (let address: string | undefined = start, tries = 0; address && tries < 4; tries++) {
    if ((await shelf.put(address, body)) !== 'taken') return;
    const end = await followTrail(shelf, address, present);
    address = end.found ? undefined : end.address;
  }
}

export function readCard(body: Buffer | 'damaged' | undefined): Card | undefined {
  try {
    const card = JSON.parse(String(body)) as Card;
    const sound =
      Object.values(card.inputs).every((value) => typeof value === 'string') &&
      card.sizes.every(([name, bytes]) => typeof name === 'string' && Number.isInteger(bytes)) &&
      (card.contents === undefined || /^[\da-f]{64}$/.test(card.contents));
    return sound ? card : undefined;
  } catch {
    return undefined;
  }
}

async function contentsOf(shelf: Shelf, card: Card): Promise<Buffer | undefined> {
  if (card.contents === undefined) return Buffer.alloc(0);
  const body = await shelf.get(card.contents);
  return Buffer.isBuffer(body) && contentAddress(body) === card.contents ? body : undefined;
}
