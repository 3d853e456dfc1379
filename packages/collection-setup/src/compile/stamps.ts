// A module's stamp covers its own bytecode and that of all that it requires, since macros and inlining reach far. It is
// worked out anew on each run, because a module can be kept although something beneath it has changed.
import { valueInStamp, type Modules } from '@plt/action-cache';
import type { Stamp } from '@plt/racket-bridge';
import { sha1 } from '@plt/workspace-files';
import type { StampParts } from './records.ts';

export type ModuleStamp = Stamp & {
  /** The keys of the modules that `ofImport` covers directly. */
  covered: string[];
};

/** Its imports must be current. */
export function stampFrom(parts: StampParts, modules: Pick<Modules, 'stampOf'>): ModuleStamp {
  const { stamp, importStamp, imports, loaded, onlyToRun, whole } = parts;
  const over = (own: string, keys: string[], kind: 'module' | 'import' | 'interface'): string => {
    const values = keys.map((subject) => {
      const other = modules.stampOf(subject);
      return other && valueInStamp(other, whole.includes(subject) ? 'module' : kind);
    });
    return sha1([kind, own, ...values].join());
  };
  // A dependent observes for itself what this module's macros load.
  const required = imports.filter((key) => !loaded.includes(key));
  const covered = required.filter((key) => !onlyToRun.includes(key));
  return {
    hash: over(stamp, imports, 'module'),
    ofFile: over(stamp, required, 'import'),
    ofImport: over(importStamp, covered, 'import'),
    ...(parts.interface && { interface: over(parts.interface, covered, 'interface'), own: importStamp }),
    covered,
    time: 0,
  };
}
