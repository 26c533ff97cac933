import { ABSENT } from '../../decode/frame.ts';
import type { Payload, Signature } from '../../decode/readers/content.ts';
import {
  CAPITALS,
  hasText,
  lineEnd,
  startingWith,
  startsRequest,
  startsResponse,
  targetOf,
} from '../common/matching.ts';

const VERSION = 'HTTP/1.';

/** A long target pushes the version out of the first segment. */
function startsLongRequest(payload: Payload): boolean {
  const target = targetOf(payload);
  if (target === ABSENT || lineEnd(payload) !== ABSENT) return false;
  return hasText(payload, '/', target) || hasText(payload, 'http://', target);
}

export const httpSignature: Signature = startingWith(
  'tcp',
  CAPITALS,
  (payload) => startsRequest(payload, VERSION) || startsResponse(payload, VERSION) || startsLongRequest(payload),
);

export const ssdpSignature: Signature = startingWith(
  'udp',
  'MN',
  (payload) => hasText(payload, 'M-SEARCH * HTTP/1.1') || hasText(payload, 'NOTIFY * HTTP/1.1'),
);
