export interface Finding {
  /** A warning is for what may be meant, and does not fail the command. */
  level: 'problem' | 'warning';
  text: string;
  fix: string;
}

export interface Check {
  subject: string;
  /** What to say if there are no findings. */
  healthy: string;
  findings: Finding[];
  /** Why the check could not be made. */
  skipped?: string;
}
