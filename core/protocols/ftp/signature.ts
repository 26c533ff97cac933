import type { Signature } from '../../decode/readers/content.ts';
import { firstLineHas, startingWith, startsCommand, startsGreeting } from '../common/matching.ts';

const OPENINGS = ['USER', 'AUTH TLS', 'AUTH SSL', 'AUTH GSSAPI', 'FEAT', 'SYST', 'OPTS', 'HOST', 'CLNT'];

/** SMTP greets with the same code, and POP3 and IRC have USER too. */
export const ftpSignature: Signature = startingWith('tcp', '2', (payload) => {
  if (!startsGreeting(payload)) return payload.scratch === 1 && startsCommand(payload, OPENINGS);
  payload.scratch = 1;
  return firstLineHas(payload, 'FTP') && !firstLineHas(payload, 'SMTP');
});
