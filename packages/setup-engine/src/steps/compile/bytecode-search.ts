// Racket CS bytecode is a series of Chez Scheme "fasl" objects, most of them compressed as LZ4 blocks:
//   0 0 0 0 "chez" VERSION MACHINE "()" SITUATION SIZE COMPRESSION KIND [FULL-SIZE] DATA
// Numbers have seven bits to a byte, most significant first, with the top bit set on all but the last.

const MAGIC = Buffer.from('\0\0\0\0chez');
const LZ4 = 0x2e;
const LARGEST = 1 << 28;

/** Whether the bytecode holds `text`. A format that this does not know is searched as it stands. */
export function bytecodeHolds(bytecode: Buffer, text: string): boolean {
  if (bytecode.includes(text)) return true;
  for (let start = bytecode.indexOf(MAGIC); start >= 0; start = bytecode.indexOf(MAGIC, start + 1)) {
    if (compressedObject(bytecode, start + MAGIC.length)?.includes(text)) return true;
  }
  return false;
}

function compressedObject(bytecode: Buffer, start: number): Buffer | undefined {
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
  if (bytecode[at] !== LZ4) return undefined;
  at += 2;
  const size = number();
  return size < LARGEST ? expand(bytecode.subarray(at, end), size) : undefined;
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
