import {
  activeRequests,
  faultOf,
  isOlder,
  modulesOf,
  pinFor,
  RACKET,
  showChain,
  type Declarations,
  type Lock,
  type Pin,
  type Request,
  type Unmet,
} from '@plt/catalog-client';
import type { Workspace } from '@plt/collection-graph';
import type { Installation } from '@plt/racket-bridge';
import { UserError } from '@plt/user-error';
import type { DeclaringPackage } from '@plt/workspace-session';
import { InstalledPackages } from './installed.ts';

export interface Conflict extends Unmet {
  /** The other package that has the module. */
  rival: string;
  reason: string;
}

/** A lock as it applies to this workspace, this platform and this version of Racket. */
export class LockedView {
  readonly lock: Lock;
  readonly own: DeclaringPackage[];
  readonly installed: InstalledPackages;
  readonly requests: Request[];
  /** The locked packages that are asked for, and that no checkout overrides. */
  readonly pins = new Map<string, Pin>();
  readonly #installation: Installation;

  constructor(lock: Lock, own: DeclaringPackage[], installation: Installation) {
    this.lock = lock;
    this.own = own;
    this.#installation = installation;
    this.installed = new InstalledPackages(installation);
    this.requests = activeRequests(lock, own, this.installed);
    for (const { name } of this.requests) {
      const pkg = this.isOwn(name) ? undefined : lock.packages.get(name);
      const pin = pkg && pinFor(pkg, this.installed.version);
      if (pin) this.pins.set(name, pin);
    }
  }

  isOwn(name: string): boolean {
    return this.own.some((pkg) => pkg.name === name);
  }

  /** The shortest chain that asks for a package. */
  requestFor(name: string): Request | undefined {
    return this.requests.find((request) => request.name === name);
  }

  /** The requests for a newer version than there is. */
  unmetVersions(): Unmet[] {
    return this.requests.flatMap((request) => {
      const { name, version: wanted } = request;
      const had = wanted === undefined ? undefined : this.#versionOf(name);
      if (wanted === undefined || !had || !isOlder(had.version, wanted)) return [];
      const stated = had.invalidVersion ? `${had.invalidVersion}, which is not a valid version` : had.version;
      const reason = `version ${wanted} or later is needed, but ${had.holder} has ${stated ?? 'no version'}`;
      return { request, fault: faultOf(name, request, new UserError(reason), had.hint) };
    });
  }

  /** As `raco pkg` does, refuses a module that a second package has too. */
  conflicts(workspace: Workspace): Conflict[] {
    const suppliers = new Map<string, string>();
    return [...this.pins].flatMap(([name, pin]) => {
      const rivals = modulesOf(pin).map((path) => ({
        path,
        rival: suppliers.get(path) ?? this.#rivalFor(workspace, name, path),
      }));
      for (const { path } of rivals) suppliers.set(path, name);
      const { path, rival } = rivals.find((each) => each.rival !== undefined && each.rival !== name) ?? {};
      if (rival === undefined) return [];
      const other = this.requestFor(rival);
      const reason = `its module ${path} is also in \`${rival}\`${other ? `\n  asked for by: ${showChain(other)}` : ''}`;
      const request = this.requestFor(name);
      return request
        ? {
            request,
            rival,
            reason,
            fault: faultOf(name, request, new UserError(reason), 'depend on only one of the two'),
          }
        : [];
    });
  }

  /** The user's own packages come after the locked ones, and are no part of what a lock promises. */
  #rivalFor(workspace: Workspace, name: string, path: string): string | undefined {
    const owner = workspace.ownerOf(workspace.findLibrary(path) ?? '/');
    if (owner && !owner.locked) return owner.package.name;
    const file = this.#installation.find(path);
    const holder =
      file && (this.installed.holding(file) ?? (this.#installation.findCore(path) ? 'base' : undefined));
    return holder && holder !== name && this.installed.has(holder) === 'distribution' ? holder : undefined;
  }

  #versionOf(
    name: string,
  ): (Pick<Declarations, 'version' | 'invalidVersion'> & { holder: string; hint: string }) | undefined {
    const own = this.own.find((pkg) => pkg.name === name);
    if (own) return { ...own, holder: own.infoFile, hint: 'raise its `version`, or ask for less' };
    const pin = this.pins.get(name);
    if (pin)
      return {
        ...pin,
        holder: 'its source',
        hint: `once there is a newer one, run \`plt pkg update ${name}\``,
      };
    const installed =
      name === RACKET ? this.installed : this.installed.get(name) && this.installed.declarationsOf(name);
    return installed && { ...installed, holder: 'this Racket', hint: 'use a newer Racket' };
  }
}
