import type { TargetConfiguration } from '@nx/devkit';
import type { Launchers, Project, Session, TargetKind } from '@plt/setup-engine';

export type Targets = Partial<Record<TargetKind, TargetConfiguration>>;
export type DependsOn = NonNullable<TargetConfiguration['dependsOn']>;

export interface TargetContext extends Pick<Session, 'workspace' | 'options' | 'planet'> {
  launchers: Map<Project, Launchers>;
}

/** Waits for a target of other projects, by its configured name. `^` would not do, since collections form cycles. */
export function after({ options }: TargetContext, kind: TargetKind, projects: { name: string }[]): DependsOn {
  const target = options.targets[kind];
  return target && projects.length > 0
    ? [{ target, projects: [...new Set(projects.map(({ name }) => name))] }]
    : [];
}

export function described(description: string): Pick<TargetConfiguration, 'metadata'> {
  return { metadata: { description, technologies: ['racket'] } };
}

/** A target of the executor that takes all steps of setting up, so that one process serves a whole run. */
export function step(kind: TargetKind, description: string): TargetConfiguration {
  return { executor: 'nx-plugin-plt:build', options: { step: kind }, ...described(description) };
}
