// The batch's side of the relay. It sends an order as one line of JSON, and host.ts answers with a line for each message.
import { closeSync, existsSync, openSync } from 'node:fs';
import { connect } from 'node:net';
import { createInterface } from 'node:readline';
import { join } from '@plt/system';
import type { Order } from '../executors/carry-out.ts';
import type { Finish, Output } from '../executors/tasks.ts';

export const ADDRESS_VARIABLE = 'NX_PLT_RELAY';
/** Names the folder for the parts of the report. */
export const REPORT_VARIABLE = 'NX_PLT_REPORT';
/** Set if Nx is to stop at the first failure, which it tells no task. */
export const BAIL_VARIABLE = 'NX_PLT_BAIL';

export type Message = ['accepted' | 'done'] | ['log' | 'warn', string] | ['finish', ...Parameters<Finish>];

const LOST = `the plugin's process ended while it was doing this task
  hint: run the command again; if memory ran out, lower the \`workers\` option`;

/** These variables are different in each run, so no macro or test may see them. */
export function takeVariable(name: string): string | undefined {
  const value = process.env[name];
  Reflect.deleteProperty(process.env, name);
  return value;
}

/** Has the plugin's process carry out the order. False if it is for this one to do. */
export async function handOver(address: string, order: Order, output: Output): Promise<boolean> {
  // Single tasks run side by side, and a watch has no end.
  if (order.single || order.tasks.some(({ options }) => options.watch) || mayAskAtTerminal(order))
    return false;
  return new Promise((resolve) => {
    let state: 'asking' | 'accepted' | 'done' = 'asking';
    const socket = connect(address);
    socket.write(`${JSON.stringify(order)}\n`);
    createInterface({ input: socket })
      .on('error', () => undefined)
      .on('line', (line) => {
        const message = parseLine(line) as Message | undefined;
        if (message?.[0] === 'finish') output.finish(message[1], message[2], message[3]);
        else if (message?.length === 2) output[message[0]](message[1]);
        else if (message) [state] = message;
      });
    socket.on('error', () => undefined);
    socket.on('close', () => {
      // Only a task's first result counts.
      if (state !== 'asking') for (const { id } of order.tasks) output.finish(id, 'failure', [LOST]);
      resolve(state !== 'asking');
    });
  });
}

/** Fetching a locked package can ask for a passphrase, and the plugin's process has no terminal. */
function mayAskAtTerminal({ executor, root }: Order): boolean {
  if (executor !== 'build' || !existsSync(join(root, 'pkgs.lock.json'))) return false;
  try {
    closeSync(openSync('/dev/tty', 'r'));
    return true;
  } catch {
    return false;
  }
}

/** Undefined for a line that was cut short. */
export function parseLine(line: string): unknown {
  try {
    return JSON.parse(line);
  } catch {
    return undefined;
  }
}
