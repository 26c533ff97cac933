import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { WebSocketServer, type WebSocket } from 'ws';
import { serveApi } from '../host.ts';
import { MAX_CALL_BYTES } from '../messages.ts';
import { operations } from '../operations.ts';
import { codeOf, messageOf, UserError } from '../../base/errors.ts';
import type { Application } from '../../probe/application.ts';
import { admit, type Admitted } from './guard.ts';
import { readPageFile, SECURITY_HEADERS } from './pages.ts';
import { Transfers } from './transfers.ts';

const ADDRESS = '127.0.0.1';
const POLICY_VIOLATION = 1008;
/** A page that lets this much pile up unread is dropped. It connects again when it wakes. */
const MAX_UNREAD_BYTES = 128 * 1024 * 1024;
const REFUSAL = 'Open the whole address that Remora printed when it started. It is new at every start.';

export interface WebHost {
  /** The address to open, token included. */
  readonly url: string;
  close(): Promise<void>;
}

function reply(response: ServerResponse, status: number, body: string | Uint8Array, type?: string): void {
  response.writeHead(status, { 'Content-Type': type ?? 'text/plain; charset=utf-8' }).end(body);
}

async function route(
  { path, query }: Admitted,
  request: IncomingMessage,
  response: ServerResponse,
  transfers: Transfers,
): Promise<void> {
  const name = query.get('name') ?? '';
  const replyJson = (value: object): void => reply(response, 200, JSON.stringify(value), 'application/json');
  switch (`${request.method} ${path}`) {
    case 'POST upload': {
      const batch = query.get('batch');
      const folder = batch === null ? undefined : { batch, name: query.get('folder') ?? '' };
      return replyJson({ path: await transfers.receive(request, name, folder) });
    }
    case 'POST download':
      return replyJson(transfers.reserve(name));
    case 'GET download':
      if (await transfers.send(query.get('id') ?? '', response)) return;
  }
  const file = request.method === 'GET' ? await readPageFile(path) : undefined;
  if (file) reply(response, 200, file.body, file.type);
  else reply(response, 404, path ? 'There is no such file.' : 'The pages are not built. Run "npm run build".');
}

function serveSocket(application: Application, socket: WebSocket): void {
  const connection = serveApi(application, operations, {
    send: (text) => (socket.bufferedAmount > MAX_UNREAD_BYTES ? socket.terminate() : socket.send(text)),
    refuse: (reason) => socket.close(POLICY_VIOLATION, reason),
  });
  socket.on('message', (data) => void connection.receive(String(data)));
  socket.on('close', connection.close);
  // After a broken or oversized frame, ws closes the socket itself.
  socket.on('error', connection.close);
}

async function listen(server: Server, port: number): Promise<number> {
  try {
    await once(server.listen(port, ADDRESS), 'listening');
    return (server.address() as AddressInfo).port;
  } catch (error) {
    const causes: Record<string, string> = { EADDRINUSE: 'it is in use', EACCES: 'this user may not open it' };
    const cause = causes[codeOf(error) ?? ''] ?? messageOf(error);
    throw new UserError(`Can't serve the pages on port ${port}: ${cause}. Choose another, or --web 0 for a free one.`);
  }
}

/** Serves the pages and the API on loopback. Port 0 picks a free port. */
export async function startWebHost(application: Application, port: number): Promise<WebHost> {
  const token = randomBytes(18).toString('hex');
  const transfers = new Transfers();
  const sockets = new WebSocketServer({ noServer: true, maxPayload: MAX_CALL_BYTES });

  // No time limit for a request: a large upload through a tunnel takes as long as it takes.
  const server = createServer({ requestTimeout: 0, headersTimeout: 60_000 }, (request, response) => {
    for (const [name, value] of Object.entries(SECURITY_HEADERS)) response.setHeader(name, value);
    const admitted = admit(request, token);
    if (!admitted) return reply(response, 403, REFUSAL);
    route(admitted, request, response, transfers).catch((error: unknown) => {
      if (response.headersSent) response.destroy();
      else reply(response, 500, messageOf(error));
    });
  });

  server.on('upgrade', (request, socket, head) => {
    if (admit(request, token)?.path === 'api') {
      return sockets.handleUpgrade(request, socket, head, (accepted) => serveSocket(application, accepted));
    }
    socket.on('error', () => socket.destroy());
    socket.end('HTTP/1.1 403 Forbidden\r\nConnection: close\r\n\r\n', () => socket.destroy());
  });

  return {
    url: `http://${ADDRESS}:${await listen(server, port)}/${token}/`,
    async close() {
      const closed = new Promise((resolve) => server.close(resolve));
      for (const socket of sockets.clients) socket.terminate();
      server.closeAllConnections();
      await closed;
      transfers.clear();
    },
  };
}
