// By these an executor knows the inputs that the plugin has inferred. Each batch's process loads this file, so it must
// import no code: any package's index would bring the whole engine with it.
import type { STATE_FOLDER } from '@plt/workspace-files';

export const KEYS_FOLDER: `${typeof STATE_FOLDER}/keys` = '.setup-plt/keys';
export const NEVER_REPEATS = { runtime: 'node -p "crypto.randomUUID()"' };
