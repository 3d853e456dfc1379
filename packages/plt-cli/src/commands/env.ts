import { Option, type Command } from 'commander';
import { inWorkspace } from '../open-session.ts';

const SHELLS = {
  sh: (name: string, value: string): string => `export ${name}='${value.replaceAll("'", `'\\''`)}'`,
  fish: (name: string, value: string): string => `set -gx ${name} '${value.replace(/['\\]/g, '\\$&')}'`,
  powershell: (name: string, value: string): string => `$env:${name} = '${value.replaceAll("'", "''")}'`,
};

export function register(program: Command): void {
  program
    .command('env')
    .description('print the environment variables that make the workspace visible to Racket and to editors')
    .addOption(new Option('--shell <name>', 'the syntax to print').choices(Object.keys(SHELLS)).default('sh'))
    .option('--json', 'print a JSON object')
    .addHelpText('after', '\nExample:\n  eval "$(plt env)"')
    .action(({ shell, json }: { shell: keyof typeof SHELLS; json?: boolean }) =>
      inWorkspace(async (session, { prepareToRun }) => {
        const { workspaceVariables } = await import('@plt/racket-bridge');
        await prepareToRun(session);
        const variables = workspaceVariables(session.root, session.env);
        const lines = Object.entries(variables).map(([name, value]) => SHELLS[shell](name, value));
        console.log(json ? JSON.stringify(variables, null, 2) : lines.join('\n'));
      }),
    );
}
