// A `.zo` file has a separate part for each submodule, and Racket loads only those that are asked for:
//   "#~" VERSION MACHINE "D" COUNT, and then COUNT times: NAME-SIZE NAME START SIZE LEFT RIGHT
// VERSION, MACHINE and each word of NAME have a byte for their length. Numbers have four bytes, the lowest first.

/** They are there to be run, and are hardly ever imported. observe.rkt has the same list. */
const RUN_ONLY = ['test', 'main'];

/** The parts of bytecode outside its `test` and `main` submodules. Of a format that this does not know, all of it. */
export function withoutTestAndMain(bytecode: Buffer): Buffer {
  let at = '#~'.length;
  for (let texts = 0; texts < 2; texts++) at += 1 + (bytecode[at] ?? 0);
  if (bytecode.toString('latin1', at, ++at) !== 'D') return bytecode;
  const number = (): number => bytecode.readUInt32LE((at += 4) - 4);
  const parts: Buffer[] = [];
  for (let count = number(); count > 0; count--) {
    const nameSize = number();
    const name = bytecode.subarray(at, (at += nameSize));
    const [start, size] = [number(), number(), number(), number()];
    if (!RUN_ONLY.includes(name.toString('utf8', 1, 1 + (name[0] ?? 0))))
      parts.push(name, bytecode.subarray(start, start + size));
  }
  return Buffer.concat(parts);
}
