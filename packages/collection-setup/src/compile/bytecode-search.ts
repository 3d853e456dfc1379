// Racket CS bytecode is a series of Chez Scheme "fasl" objects, most of them compressed as LZ4 blocks:
//   0 0 0 0 "chez" VERSION MACHINE "()" SITUATION SIZE COMPRESSION KIND [FULL-SIZE] DATA
// Numbers have seven bits to a byte, most significant first, with the top bit set on all but the last.

const MAGIC = Buffer.from('\0\0\0\0chez');
const LZ4 = 0x2e;
const LARGEST = 1 << 28;

/** All that the bytecode holds, to be searched. Of a format that this does not know there is nothing. */
export function expandedPieces(bytecode: Buffer): Buffer[] {
  return piecesOf(bytecode, false);
}

/** What the objects hold, expanded, without their sizes. Between the outermost ones are only hashes and offsets. */
function piecesOf(bytes: Buffer, isInner: boolean): Buffer[] {
  const pieces: Buffer[] = [];
  let done = 0;
  for (let start = bytes.indexOf(MAGIC); start >= 0; start = bytes.indexOf(MAGIC, done)) {
    let size = start - 1;
    while ((bytes[size - 1] ?? 0) >= 128) size--;
    if (isInner) pieces.push(bytes.subarray(done, Math.max(done, size)));
    const { content, end } = objectAt(bytes, start + MAGIC.length);
    pieces.push(...piecesOf(content, true));
    done = end;
  }
  return isInner ? [...pieces, bytes.subarray(done)] : pieces;
}

function objectAt(bytecode: Buffer, start: number): { content: Buffer; end: number } {
  let at = start;
  const number = (): number => {
    for (let value = 0; ;) {
      const byte = bytecode[at++] ?? 0;
      value = value * 128 + (byte & 127);
      if (byte < 128) return value;
    }
  };
  number();
  number();
  at += '()'.length + 1;
  const end = number() + at;
  if (bytecode[at] !== LZ4) return { content: bytecode.subarray(at, end), end };
  at += 2;
  const size = number();
  const block = bytecode.subarray(at, end);
  return { content: size < LARGEST ? expand(block, size) : block, end };
}

function expand(block: Buffer, size: number): Buffer {
  const result = Buffer.alloc(size);
  let [from, to] = [0, 0];
  const length = (nibble: number): number => {
    let total = nibble;
    for (let more = nibble === 15; more; more = block[from++] === 255) total += block[from] ?? 0;
    return total;
  };
  while (from < block.length && to < size) {
    const token = block[from++] ?? 0;
    for (let count = length(token >> 4); count > 0; count--) result[to++] = block[from++] ?? 0;
    const distance = (block[from++] ?? 0) + 256 * (block[from++] ?? 0);
    for (let count = length(token & 15) + 4; count > 0 && to < size; count--, to++)
      result[to] = result[to - distance] ?? 0;
  }
  return result;
}
