// GitHub switches off a whole workflow with a schedule after 60 days without a commit, so the weekly check has a file of
// its own. It calls the workflow that each push runs, and so checks that very job, with all that the user adds to it.
import { parse, stringify } from 'yaml';
import { WORKFLOW_FOLDER } from './existing-workflows.ts';

export const WORKFLOW_FILE = `${WORKFLOW_FOLDER}/racket.yml`;
export const WEEKLY_FILE = `${WORKFLOW_FOLDER}/racket-weekly.yml`;

/** What the called workflow has under `on.workflow_call`, and as the value of PLT_VERIFY. */
export const CALL = { inputs: { verify: { type: 'boolean', default: false } } };
export const VERIFY_VALUE = '${{ inputs.verify }}';

type Permissions = string | Record<string, string>;

interface Workflow {
  permissions?: Permissions;
  jobs: Record<string, { permissions?: Permissions } | null>;
}

/** The text of the weekly workflow, given that of the one which it calls. */
export function weeklyWorkflow(called: string, schedule: unknown = [{ cron: '23 4 * * 1' }]): string {
  const weekly = {
    name: 'Racket, weekly',
    on: { schedule, workflow_dispatch: null },
    permissions: permissionsFor(parse(called) as Workflow),
    jobs: { verify: { uses: `./${WORKFLOW_FILE}`, with: { verify: true }, secrets: 'inherit' } },
  };
  return `# Runs the job of racket.yml, but does again all that it would reuse, and fails on a difference.
# It must allow every permission that racket.yml asks for.
${stringify(weekly, { nullStr: '', singleQuote: true })}`;
}

/** GitHub refuses a call if any job asks for more than the caller has, even a job that is skipped. */
function permissionsFor({ permissions, jobs }: Workflow): Permissions | undefined {
  const all = [permissions, ...Object.values(jobs).map((job) => job?.permissions)].flatMap((each) =>
    each ? [each] : [],
  );
  if (all.length === 0) return undefined;
  const scopes = all.flatMap((each) => (typeof each === 'string' ? [] : Object.entries(each)));
  const [read, written] = ['read', 'write'].map((level) => scopes.filter(([, each]) => each === level));
  if (all.includes('write-all') || (all.includes('read-all') && written?.length)) return 'write-all';
  if (all.includes('read-all')) return 'read-all';
  return { contents: 'read', ...Object.fromEntries([...(read ?? []), ...(written ?? [])]) };
}
