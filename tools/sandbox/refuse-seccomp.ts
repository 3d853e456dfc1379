import { execFileSync } from 'node:child_process';

const SOURCE = `#include <linux/filter.h>
#include <linux/seccomp.h>
#include <stdlib.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <unistd.h>
int main(int count, char **words) {
  struct sock_filter code[] = {{0x20, 0, 0, 0}, {0x15, 0, 1, SYS_seccomp}, {6, 0, 0, strtoul(words[1], 0, 16)}, {6, 0, 0, SECCOMP_RET_ALLOW}};
  struct sock_fprog program = {4, code};
  if (prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) || prctl(PR_SET_SECCOMP, 2, &program)) return 99;
  return execvp(words[2], words + 2);
}`;

/** What a container's filter may do to a process that calls `seccomp`. */
export const REFUSALS = { deny: '50001', kill: '80000000' };

/** Builds a program to be run as `FILE REFUSAL COMMAND…`, under which the kernel really refuses a tracer. */
export function buildRefuser(file: string): void {
  execFileSync('cc', ['-x', 'c', '-o', file, '-'], { input: SOURCE });
}
