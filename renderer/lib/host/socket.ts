import type { Bridge } from '../../../core/api/bridge.ts';
import { ApiClient } from '../../../core/api/client.ts';

const FIRST_RETRY_MS = 250;
const LONGEST_RETRY_MS = 5000;

/** The bridge in a browser: a WebSocket to the host that served the page, opened again whenever it closes. */
export function connectBySocket(): Bridge {
  const client = new ApiClient();
  const url = new URL('api', location.href);
  url.protocol = 'ws:';
  let retryMs = FIRST_RETRY_MS;

  function connect(): void {
    const socket = new WebSocket(url);
    socket.onopen = () => {
      retryMs = FIRST_RETRY_MS;
      client.opened((text) => socket.send(text));
    };
    socket.onmessage = (event: MessageEvent<string>) => client.received(event.data);
    socket.onclose = () => {
      client.closed();
      setTimeout(connect, retryMs);
      retryMs = Math.min(retryMs * 2, LONGEST_RETRY_MS);
    };
  }

  connect();
  return client;
}
