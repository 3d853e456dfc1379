import type { Project } from '@plt/collection-graph';
import type { Message } from '@plt/event-stream';
import type { Session } from '@plt/workspace-session';

/** One piece of code from outside the workspace's own folders. */
export interface ExternalPackage {
  /** Its name as a project. */
  name: string;
  /** Where it is unpacked. */
  directory: string;
  /** Whether `directory` holds exactly its files. */
  unpacked: boolean;
  /** The projects that cannot be set up without it. */
  users: Project[];
  /** Changes whenever unpacking could end otherwise. */
  identity(): unknown;
  /** Gets it and verifies it, if it is not a file of the workspace. */
  fetch?(): Promise<undefined>;
  /** Returns a summary, unless it was there already. It adds its warnings to `messages`. */
  unpack(result: { messages: Message[] }): Promise<string | undefined>;
}

/** A way in which code comes from outside. Once unpacked it is in the graph, and is registered with the rest. */
export interface ExternalKind {
  /** Its packages are unpacked at this depth below this folder. */
  home: { folder: string; depth: number };
  externals(session: Session): ExternalPackage[];
}
