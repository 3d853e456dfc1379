// Reads the records of report.rkt.
import { isTrue, numberOf, parseObservation, repliesIn, type Observation } from '@plt/racket-bridge';
import { itemsOf, symbolName, textOf, type Datum } from '@plt/sexp';
import type { Raised } from './failures/traces.ts';
import type { Hits } from './result.ts';

const ENDINGS = ['ran', 'absent', 'escaped', 'alone', 'plain'] as const;

export interface Ending {
  /** `escaped`: an error took it out of the test. `alone` and `plain`: it gave up. */
  how: (typeof ENDINGS)[number];
  failed: number;
  total: number;
  random: boolean;
  observation: Observation;
}

export interface Report {
  /** Present once the test has begun, with the timeout and the `ignore-stderr` of its `config` submodule. */
  begun?: { timeout?: number; ignoredErrors?: Datum };
  /** A case has matched the pattern of `--case`. */
  matched?: true;
  /** It has run code that may have started a process. */
  unguarded?: true;
  /** It has come to an effect that another test could notice. Unless it ran alone, that has ended it. */
  shared?: true;
  hits?: Hits;
  /** In a run that looks for exceptions. Paths are absolute. */
  raised: Raised[];
  /** Its own temporary files and folders, and its claims on them. */
  made: string[];
  /** Absent if the last record is missing, cut or unreadable. */
  ending?: Ending;
}

export function readReport(file: string): Report {
  const report: Report = { made: [], raised: [] };
  for (const { kind, fields } of repliesIn(file)) {
    if (kind === 'begun') report.begun = { timeout: numberOf(fields[0]), ignoredErrors: fields[1] };
    else if (kind === 'matched' || kind === 'unguarded' || kind === 'shared') report[kind] = true;
    else if (kind === 'raised') report.raised.push(raisedOf(fields));
    else if (kind === 'hits')
      report.hits = Object.fromEntries(fields.map((entry) => (itemsOf(entry) ?? []).map(textOf)));
    else if (kind === 'made') report.made.push(...fields.flatMap((path) => textOf(path) ?? []));
    else report.ending = kind === 'ended' ? endingOf(fields) : undefined;
  }
  return report;
}

function raisedOf([message, ...frames]: Datum[]): Raised {
  return {
    message: textOf(message) ?? '',
    frames: frames.map((frame) => {
      const [file, line, column] = itemsOf(frame) ?? [];
      return { file: textOf(file) ?? '', line: numberOf(line) ?? 1, column: numberOf(column) ?? 0 };
    }),
  };
}

function endingOf([name, failures, checks, random, notes]: Datum[]): Ending | undefined {
  const how = ENDINGS.find((each) => each === symbolName(name));
  const [failed, total] = [numberOf(failures), numberOf(checks)];
  if (!how || failed === undefined || total === undefined || !notes) return undefined;
  return {
    how,
    failed,
    total,
    random: isTrue(random),
    observation: parseObservation(notes),
  };
}
