import type { Signature } from '../../decode/readers/content.ts';
import { firstLineHas, hasText, startingWith, startsCommand } from '../common/matching.ts';

const OPENINGS = ['USER', 'APOP', 'AUTH', 'CAPA', 'STLS'];

/** Redis also says +OK, but never first and never with more words. */
export const pop3Signature: Signature = startingWith('tcp', '+', (payload) => {
  if (payload.ordinal > 0 || !hasText(payload, '+OK')) return payload.scratch === 1 && startsCommand(payload, OPENINGS);
  payload.scratch = 1;
  return firstLineHas(payload, 'POP');
});
