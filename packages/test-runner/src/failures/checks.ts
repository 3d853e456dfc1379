// rackunit's reports as a terminal shows them: with the check's source line, and unequal values as a difference.
import type { Line } from '@plt/event-stream';
import type { Location } from '@plt/user-error';
import { difference } from './difference.ts';
import { reportsIn } from './rackunit-reports.ts';

const LOCATION = /^location: +(.+):(\d+):(\d+)\n/m;
/** A value follows its label, or starts on the next line. Its further lines are indented. */
const VALUES = /^actual:(?: +|\n {2})(.*(?:\n .*)*)\nexpected:(?: +|\n {2})(.*(?:\n .*)*)\n(?=$|\n|[\w-]+:)/m;
/** These print `actual` and `expected`, and do not ask for them to be equal. */
const NO_EQUALITY = /^name: +check-(not-\S+|match)$/m;

/** `excerptOf` gives the source at a place that a report names. */
export function withChecksExplained(output: string, excerptOf: (place: Location) => string[]): Line[] {
  const pieces: Line[][] = [];
  let done = 0;
  const replace = (start: number, end: number, lines: Line[]): void => {
    if (start > done) pieces.push([{ text: output.slice(done, start - 1) }]);
    pieces.push(lines);
    done = end;
  };
  for (const { body, at } of reportsIn(output)) {
    const place = LOCATION.exec(body);
    if (place) {
      const [whole, file = '', line, column] = place;
      const end = at + place.index + whole.length;
      const source = excerptOf({ file, line: Number(line), column: Number(column) });
      replace(
        end,
        end,
        source.map((text) => ({ text })),
      );
    }
    const values = NO_EQUALITY.test(body) ? null : VALUES.exec(body);
    if (!values || at + values.index < done) continue;
    const [whole, actual = '', expected = ''] = values;
    const [start, end] = [at + values.index, at + values.index + whole.length];
    const lines = difference(expected, actual);
    if (lines) replace(start, end, lines);
    else if (actual === expected && /^name: +check-equal\?$/m.test(body))
      replace(end, end, [
        { text: '  hint: they print alike; `equal?` looks inside a structure only if it is #:transparent' },
      ]);
  }
  return [...pieces.flat(), ...(done < output.length ? [{ text: output.slice(done) }] : [])];
}
