// Nx starts a process for each batch, while the one that made the graph stands idle with the workspace in memory. So
// that one offers to carry out the batches' orders. It looks at the files again for each, in the batch's environment,
// and a batch that finds no taker does the same work itself.
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { createServer, type Server, type Socket } from 'node:net';
import { tmpdir } from 'node:os';
import { createInterface } from 'node:readline';
import type { Session } from '@plt/setup-engine';
import { dirname, join } from '@plt/system';
import { errorCode } from '@plt/user-error';
import { hasNxDaemon } from '@plt/workspace-files';
import { carryOut, type Order } from '../executors/carry-out.ts';
import { parseLine, type Message } from './hand-over.ts';

/** The system cuts a socket's path short at about this length. */
const LONGEST_ADDRESS = 100;
/** Workers wait this long for the next batch. Another kind of task may come first, and take hours. */
const LINGER_MILLISECONDS = 3000;

export class Host {
  readonly address: string;
  readonly #root: string;
  readonly #server: Server;
  #session: Session;
  #busy = false;
  #lingering: NodeJS.Timeout | undefined;

  /** Under the daemon, or with plugins not isolated, this process has other work that a build would hold up. */
  static async start(root: string, session: Session): Promise<Host | undefined> {
    const isFree = /plugin-worker/.test(process.argv[1] ?? '') && !hasNxDaemon(root);
    if (!isFree || process.platform === 'win32' || Buffer.byteLength(tmpdir()) > LONGEST_ADDRESS - 20)
      return undefined;
    try {
      const host = new Host(root, session);
      await once(host.#server.listen(host.address).unref(), 'listening');
      host.#linger();
      return host;
    } catch (error) {
      // A sandbox may allow no sockets.
      if (errorCode(error) === undefined) throw error;
      return undefined;
    }
  }

  private constructor(root: string, session: Session) {
    // Only this user can enter the folder.
    this.address = join(mkdtempSync(join(tmpdir(), 'plt-')), 'relay');
    this.#root = root;
    this.#session = session;
    this.#server = createServer((socket) => this.#greet(socket));
    process.once('exit', this.#removeFolder);
  }

  /** An order is still being carried out, which after the last task means that Nx was interrupted. */
  get isBusy(): boolean {
    return this.#busy;
  }

  async stop(): Promise<void> {
    this.#server.close();
    process.off('exit', this.#removeFolder);
    this.#removeFolder();
    await this.#session.workers.stop();
  }

  readonly #removeFolder = (): void => rmSync(dirname(this.address), { recursive: true, force: true });

  #linger(): void {
    this.#lingering = setTimeout(() => void this.#session.workers.stop(), LINGER_MILLISECONDS).unref();
  }

  #greet(socket: Socket): void {
    socket.on('error', () => undefined);
    createInterface({ input: socket })
      .on('error', () => undefined)
      .once('line', (line) => {
        const order = parseLine(line) as Order | undefined;
        // A task may itself run Nx.
        if (this.#busy || order?.root !== this.#root) socket.end();
        else void this.#serve(order, socket);
      });
  }

  async #serve(order: Order, socket: Socket): Promise<void> {
    const send = (...message: Message): void => void socket.write(`${JSON.stringify(message)}\n`);
    const interrupt = (): void => void this.#session.workers.interrupt();
    this.#busy = true;
    clearTimeout(this.#lingering);
    send('accepted');
    socket.once('close', interrupt);
    await carryOut(
      order,
      {
        finish: (...result) => send('finish', ...result),
        log: (text) => send('log', text),
        warn: (text) => send('warn', text),
      },
      { after: this.#session, opened: (session) => (this.#session = session) },
    );
    socket.off('close', interrupt);
    this.#busy = false;
    this.#linger();
    send('done');
    socket.end();
  }
}
