// What a new workflow takes from the jobs that test the repository now, and what it leaves behind.
import { isDeepStrictEqual } from 'node:util';
import { isTooOld } from '@plt/racket-bridge';
import { existingJobs, runsRacoTest, scriptOf } from './existing-workflows.ts';
import { evaluate, expand, listOf, tableOf, type Table } from './matrix.ts';
import type { Tree } from './tree.ts';

/** One run of the job. All but `os` are inputs of the action that installs Racket. */
export const DEFAULT_RUN = {
  racket: 'stable',
  variant: 'CS',
  architecture: 'x64',
  distribution: 'full',
  os: 'ubuntu-latest',
};
export type Run = typeof DEFAULT_RUN;

export const SYSTEMS = {
  Linux: { label: /^ubuntu-/i, installs: /\bapt(?:-get)?\s.*?\binstall\b(.*)/ },
  macOS: { label: /^macos-/i, installs: /\bbrew\s+install\b(.*)/ },
  Windows: { label: /^windows-/i, installs: /\bchoco\s+install\b(.*)/ },
};
export type System = keyof typeof SYSTEMS;
const SYSTEM_NAMES = Object.keys(SYSTEMS) as System[];

export const systemOf = (label: string): System | undefined =>
  SYSTEM_NAMES.find((system) => SYSTEMS[system].label.test(label));

export interface CarriedOver {
  runs: Run[];
  services: Record<string, Table>;
  packages: Record<System, string[]>;
  /** The variables that the tests had. */
  env: Table;
  /** By workflow file, in words that follow "lacks". */
  leftBehind: Map<string, Set<string>>;
}

type Leave = (what: string) => void;

const SETUP_RACKET = /^Bogdanp\/setup-racket@/i;
const PACKAGE_NAME = /^[a-z\d][\w.+@:=/-]*$/i;
/** Flags of an installer that change nothing about which packages are asked for. */
const PLAIN_FLAG = /^(-[yq]+|--(yes|quiet|assume-yes|no-install-recommends|no-progress|fix-missing))$/;
const OTHER_INSTALLER =
  /\b(add-apt-repository|(dpkg +-i|(snap|yum|dnf|winget|vcpkg|scoop) +install|apk +add))\b/;
/** An expression that means nothing outside its own job or workflow. */
const LOCAL_EXPRESSION = /\$\{\{[^}]*\b(matrix|steps|needs|inputs|env)\./;

/** `onlyLinux` is for a workflow that downloads the executable for Linux on x86-64. */
export function carryOver(tree: Tree, { onlyLinux }: { onlyLinux: boolean }): CarriedOver {
  const carried: CarriedOver = {
    runs: [],
    services: {},
    packages: { Linux: [], macOS: [], Windows: [] },
    env: {},
    leftBehind: new Map(),
  };
  const jobs = existingJobs(tree);
  const testing = jobs.filter(({ steps }) => steps.some(runsRacoTest));
  // Without a visible `raco test`, a Makefile or a script runs the tests.
  const chosen = testing.length > 0 ? testing : jobs.filter(({ steps }) => steps.some(installsRacket));
  for (const { file, workflow, job, steps } of chosen) {
    const leave: Leave = (what) =>
      void carried.leftBehind.set(file, (carried.leftBehind.get(file) ?? new Set<string>()).add(what));
    for (const run of runsOf(job, steps, leave)) {
      if (onlyLinux && (systemOf(run.os) !== 'Linux' || run.architecture !== 'x64'))
        leave(`${run.os} on ${run.architecture}, since --plt-url gives an executable for Linux on x64`);
      else if (!carried.runs.some((each) => isDeepStrictEqual(each, run))) carried.runs.push(run);
    }
    const variables = [workflow, job, ...steps.filter(runsRacoTest)].map(({ env }) => tableOf(env));
    merge(carried.env, Object.assign({}, ...variables) as Table, 'variable', leave);
    merge(carried.services, tableOf(job.services), 'service', leave);
    for (const step of steps) addPackages(carried.packages, scriptOf(step.run), leave);
    if (job.container !== undefined) leave('the container that the job ran in');
    if (job['continue-on-error'] !== undefined) leave('`continue-on-error`, so every run must pass');
  }
  if (carried.runs.length === 0) carried.runs.push(DEFAULT_RUN);
  return carried;
}

const installsRacket = ({ uses }: Table): boolean => SETUP_RACKET.test(String(uses));

function runsOf(job: Table, steps: Table[], leave: Leave): Run[] {
  const installs = steps.filter(installsRacket);
  if (installs.length === 0) leave("the job's own way to install Racket, so it tests the stable version");
  const inputs = installs.length > 0 ? installs.map((step) => tableOf(step.with)) : [{}];
  for (const name of ['packages', 'catalogs', 'local_catalogs'])
    if (inputs.some((each) => each[name]))
      leave(`setup-racket's \`${name}\`, since plt installs from its lock`);
  return expand(tableOf(job.strategy).matrix).flatMap((row) =>
    inputs.flatMap(({ version, variant, architecture, distribution }) => {
      const given = { racket: version, variant, architecture, distribution, os: job['runs-on'] };
      const run = { ...DEFAULT_RUN };
      for (const [name, written] of Object.entries(given) as [keyof Run, unknown][]) {
        const value = evaluate(written ?? '', row);
        if (value === undefined) leave(`${JSON.stringify(written)}, which init cannot work out`);
        run[name] = value || run[name];
      }
      if (/^\d/.test(run.racket) && isTooOld(run.racket))
        leave(`Racket ${run.racket}, which is too old for plt`);
      else if (!systemOf(run.os)) leave(`the runner ${run.os}, whose system is unknown`);
      else return { ...run, variant: run.variant.replace(/^regular$/, 'BC') };
      return [];
    }),
  );
}

function merge(into: Table, from: Table, kind: string, leave: Leave): void {
  for (const [name, value] of Object.entries(from)) {
    if (LOCAL_EXPRESSION.test(JSON.stringify(value)))
      leave(`the ${kind} ${name}, which refers to other parts of that workflow`);
    else if (Object.hasOwn(into, name) && !isDeepStrictEqual(into[name], value))
      leave(`a second ${kind} named ${name}`);
    else into[name] = value;
  }
}

function addPackages(packages: CarriedOver['packages'], script: string, leave: Leave): void {
  for (const command of script.split(/\n|&&|\|\||;/).map((each) => each.trim())) {
    const system = SYSTEM_NAMES.find((each) => SYSTEMS[each].installs.test(command));
    const words = listOf(system && SYSTEMS[system].installs.exec(command)?.[1]?.match(/\S+/g)).map(String);
    const names = words.filter((word) => !PLAIN_FLAG.test(word));
    if (system && names.every((name) => PACKAGE_NAME.test(name)))
      packages[system] = [...new Set([...packages[system], ...names.filter((name) => name !== 'racket')])];
    else if (system || OTHER_INSTALLER.test(command)) leave(`\`${command}\``);
  }
}
