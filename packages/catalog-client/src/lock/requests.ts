// Who asks for which package, and through whom.
import { describeError, formatLocation, isUserFault, UserError, type Location } from '@plt/user-error';
import type { Declarations, Dependency, DependencyField } from '../info/declarations.ts';
import type { Overrides } from './lock.ts';

/** One of the workspace's own packages. Paths in its dependencies are relative to the workspace. */
export interface OwnPackage extends Declarations {
  name: string;
  locate(field: DependencyField): Location;
}

export interface Request extends Dependency {
  field: DependencyField;
  /** The packages that lead to it, from one of the workspace's. */
  chain: string[];
  /** Where that one declares its part. */
  location: Location;
}

export interface Unmet {
  request: Request;
  fault: UserError;
}

export function ownRequests(own: OwnPackage[]): Request[] {
  return own.flatMap((pkg) =>
    byField(pkg).map((each) => ({ ...each, chain: [pkg.name], location: pkg.locate(each.field) })),
  );
}

/** What the package that answers a request asks for in turn. */
export function requestsOf(declarations: Declarations, { name, chain, location }: Request): Request[] {
  return byField(declarations).map((each) => ({ ...each, chain: [...chain, name], location }));
}

export function overridden(requests: Request[], overrides: Overrides | undefined): Request[] {
  return requests.flatMap((request) => {
    const source = overrides?.get(request.name);
    return source === undefined ? request : source === false ? [] : { ...request, source };
  });
}

/** Every request that can be reached through those that `follows` accepts, shortest chains first. */
export function reachableRequests(
  start: Request[],
  declarationsOf: (name: string) => Declarations | undefined,
  follows: (request: Request) => boolean,
  overrides?: Overrides,
): Request[] {
  const followed = (all: Request[]): Request[] => overridden(all, overrides).filter(follows);
  const requests = followed(start);
  const seen = new Set<string>();
  for (const request of requests) {
    const declarations = seen.has(request.name) ? undefined : declarationsOf(request.name);
    seen.add(request.name);
    if (declarations) requests.push(...followed(requestsOf(declarations, request)));
  }
  return requests;
}

export function showChain({ name, chain, location }: Request): string {
  return `${[...chain, name].join(' → ')} (${formatLocation(location)})`;
}

/** A fault in getting a package, with the chain that asked for it. A fault of this program is thrown again. */
export function faultOf(
  name: string,
  request: Request | undefined,
  error: unknown,
  hint?: string,
): UserError {
  if (!isUserFault(error)) throw error;
  const [reason, own = hint] = describeError(error).split('\n  hint: ');
  const asked = request ? `\n  asked for by: ${showChain(request)}` : '';
  return new UserError(`package \`${name}\`: ${reason}${asked}`, { hint: own });
}

function byField({ deps, buildDeps }: Declarations): (Dependency & { field: DependencyField })[] {
  return [
    ...deps.map((each) => ({ ...each, field: 'deps' as const })),
    ...buildDeps.map((each) => ({ ...each, field: 'build-deps' as const })),
  ];
}
