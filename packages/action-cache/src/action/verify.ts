// `--verify`: holds a result that would be reused against new runs.

/** The parts of a result that are compared, by words that fit "… differs". Each has a hash or a word. */
export type Parts = Record<string, string>;

/**
 * The part in which new runs agree with each other and not with the stored result, if there is one. A part that comes
 * out differently from one new run to the next is not reproducible, and shows nothing. `first` is of a new run, and
 * `again` makes up to `repeats` more, only while a difference stands.
 */
export async function differingPart(
  stored: Parts,
  first: Parts,
  again: () => Promise<Parts>,
  repeats: number,
): Promise<string | undefined> {
  let differing = Object.keys({ ...stored, ...first }).filter((part) => stored[part] !== first[part]);
  for (let done = 0; done < repeats && differing.length > 0; done++) {
    const next = await again();
    differing = differing.filter((part) => next[part] === first[part]);
  }
  return differing[0];
}
