import type { Command } from 'commander';
import type { Check } from '@plt/setup-engine';
import { inWorkspace } from '../open-session.ts';
import { paint } from '../terminal.ts';

const COLOURS = { ok: 'green', skipped: 'dim', warning: 'yellow', problem: 'red' } as const;

export function register(program: Command): void {
  program
    .command('doctor')
    .description('check Racket, the plugin, ignore rules, info files, shadowed modules and declared packages')
    .addHelpText('after', '\nA problem makes the exit code 1; a warning does not.\n\nExample:\n  plt doctor')
    .action(async () => {
      const checks = await inWorkspace((session, { diagnose }) => diagnose(session));
      console.log(checks.flatMap(linesOf).join('\n'));
      if (checks.some(({ findings }) => findings.some(({ level }) => level === 'problem')))
        process.exitCode = 1;
    });
}

function linesOf({ subject, healthy, findings, skipped }: Check): string[] {
  const line = (level: keyof typeof COLOURS, text: string): string =>
    `${paint(COLOURS[level], level.padEnd(7))}  ${subject}: ${text}`;
  if (skipped) return [line('skipped', skipped)];
  if (findings.length === 0) return [line('ok', healthy)];
  return findings.flatMap(({ level, text, fix }) => [line(level, text), `         fix: ${fix}`]);
}
