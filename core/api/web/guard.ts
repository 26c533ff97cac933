import { timingSafeEqual } from 'node:crypto';
import type { IncomingMessage } from 'node:http';

/** Any port, because an SSH tunnel may end on another one. A name that merely resolves to loopback is refused. */
const LOOPBACK_HOST = /^(?:127\.0\.0\.1|localhost|\[::1\])(?::\d{1,5})?$/;

export interface Admitted {
  /** What follows `/TOKEN/`. */
  readonly path: string;
  readonly query: URLSearchParams;
}

function isSameSecret(given: string, secret: string): boolean {
  const [a, b] = [Buffer.from(given), Buffer.from(secret)];
  return a.length === b.length && timingSafeEqual(a, b);
}

/**
 * Lets in only requests that carry the token and come from our own pages. The token is in the path, since a browser
 * would hand a cookie to every other server on loopback too.
 */
export function admit(request: IncomingMessage, token: string): Admitted | undefined {
  const { host = '', origin, upgrade } = request.headers;
  if (!LOOPBACK_HOST.test(host)) return undefined;
  const onlyReads = request.method === 'GET' && !upgrade;
  if (origin === undefined ? !onlyReads : origin !== `http://${host}`) return undefined;
  const parts = /^\/([^/]+)\/([^?]*)(.*)$/.exec(request.url ?? '');
  if (!parts || !isSameSecret(parts[1], token)) return undefined;
  return { path: parts[2], query: new URLSearchParams(parts[3]) };
}
