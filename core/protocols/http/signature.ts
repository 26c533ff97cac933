import { ABSENT } from '../../decode/frame.ts';
import type { Payload, Signature } from '../../decode/readers/content.ts';
import { CAPITALS, endOfLine, hasStartLine, hasText, startingWith } from '../common/matching.ts';
import { asksForPathOrUrl, VERSION } from './message.ts';

/** A long target pushes the version out of the first segment. */
const startsLongRequest = (payload: Payload): boolean =>
  asksForPathOrUrl(payload.bytes, payload.start, payload.end) && endOfLine(payload) === ABSENT;

export const httpSignature: Signature = startingWith(
  'tcp',
  CAPITALS,
  (payload) => hasStartLine(payload, VERSION) || startsLongRequest(payload),
);

export const ssdpSignature: Signature = startingWith(
  'udp',
  'MN',
  (payload) => hasText(payload, 'M-SEARCH * HTTP/1.1') || hasText(payload, 'NOTIFY * HTTP/1.1'),
);
