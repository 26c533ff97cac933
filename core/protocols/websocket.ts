import type { Definition } from '../decode/definition.ts';
import type { Payload } from '../decode/readers/content.ts';
import { capturedOf, hasText, hasWord, startingWith } from './common/matching.ts';

function acceptsUpgrade(payload: Payload): boolean {
  if (!hasText(payload, 'HTTP/1.1 101')) return false;
  for (let at = 0; at < capturedOf(payload); at++) if (hasWord(payload, '\nSEC-WEBSOCKET-ACCEPT:', at)) return true;
  return false;
}

/** RFC 6455. Its frames have nothing fixed to know them by, so it is whatever follows the server's consent. */
export const WEBSOCKET: Definition = {
  name: 'websocket',
  tone: 'web',
  signature: startingWith('tcp', 'H', (payload) => {
    if (payload.scratch === 1) return true;
    if (acceptsUpgrade(payload)) payload.scratch = 1;
    return false;
  }),
};
