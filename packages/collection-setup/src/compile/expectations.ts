// What the scan and the records lead us to expect of a module, for the schedule.
import { isCertain, type Link } from '@plt/collection-graph';
import type { Freshness } from './freshness.ts';
import type { Expectations } from './schedule.ts';

/** For a module that has never been compiled. */
const BASE_MILLISECONDS = 40;
const MILLISECONDS_PER_BYTE = 0.02;

export function expectationsOf(freshness: Freshness): Expectations {
  return {
    needsOf: (file) => expectedNeeds(file, freshness),
    millisecondsOf: (file) => estimate(file, freshness),
  };
}

function expectedNeeds(file: string, freshness: Freshness): string[] {
  const recorded = freshness.recordedImports(file);
  const links = freshness.inputs.workspace.modules.get(file)?.links ?? [];
  const isLanguage = ({ from, to }: Link): boolean =>
    [from, to].some((path) => path?.endsWith('/lang/reader.rkt'));
  // The scan is never sure of a manual's sections, but without them a whole manual is one worker's job.
  const isSection = ({ from, to }: Link): boolean =>
    freshness.placement.flavour === 'omitted' && [from, to].every((path) => path?.endsWith('.scrbl'));
  const scanned = links.flatMap((link) =>
    link.to !== undefined && (isCertain(link) || isLanguage(link) || isSection(link)) ? link.to : [],
  );
  return (recorded.length > 0 ? recorded : scanned).filter(
    (need) => need !== file && !freshness.stamps.has(need),
  );
}

function estimate(file: string, { records, inputs }: Freshness): number {
  return (
    records.get(file)?.milliseconds ??
    BASE_MILLISECONDS + MILLISECONDS_PER_BYTE * (inputs.hashes.stat(file)?.size ?? 0)
  );
}
