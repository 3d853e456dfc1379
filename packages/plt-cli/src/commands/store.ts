import type { Command } from 'commander';
import { showUrl } from '@plt/http-client';
import type { LocalStore, Usage } from '@plt/result-store';

export function register(program: Command): void {
  const store = program
    .command('store')
    .description('show or shrink the store of bytecode, test results, manuals and packages')
    .addHelpText('after', '\nExamples:\n  plt store info\n  plt store prune --to 500M');
  store
    .command('info')
    .description('print its place, its size and its limit')
    .action(async () => {
      const local = await openStore();
      const server = process.env.NX_SELF_HOSTED_REMOTE_CACHE_SERVER;
      console.log(
        `folder: ${local.folder}\nsize:   ${describe(local.usage())}\nlimit:  ${size(local.limit)}`,
      );
      console.log(`remote: ${server ? showUrl(server) : 'none'}`);
    });
  store
    .command('prune')
    .description('drop what was least recently used')
    .option('--to <size>', 'leave at most this much, such as 500M or 0 (default: the limit)')
    .action(async ({ to }: { to?: string }) => {
      const { parseSize } = await import('@plt/result-store');
      const local = await openStore();
      const dropped = local.prune(to === undefined ? undefined : parseSize(to, '--to'));
      console.log(`dropped ${describe(dropped)}; ${describe(local.usage())} left`);
    });
}

async function openStore(): Promise<LocalStore> {
  const [{ LocalStore }, { findRoot }] = await Promise.all([
    import('@plt/result-store'),
    import('@plt/setup-engine'),
  ]);
  return new LocalStore(findRoot(process.cwd()), process.env, console.warn);
}

function describe({ files, bytes }: Usage): string {
  return `${size(bytes)} in ${files} file${files === 1 ? '' : 's'}`;
}

function size(bytes: number): string {
  const power = Math.min(Math.floor(Math.log2(bytes || 1) / 10), 3);
  return `${Number((bytes / 1024 ** power).toFixed(1))} ${['B', 'KB', 'MB', 'GB'][power]}`;
}
