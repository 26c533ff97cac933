import type { Signature } from '../../decode/readers/content.ts';
import { firstLineHas, startingWith, startsCommand, startsGreeting } from '../common/matching.ts';

const HELLOS = ['EHLO', 'HELO'];

/** FTP greets with the same code, so the greeting has to say which it is, or the client's first word does. */
export const smtpSignature: Signature = startingWith('tcp', '2EeHh', (payload) =>
  startsGreeting(payload)
    ? firstLineHas(payload, ' ESMTP') || firstLineHas(payload, ' SMTP ')
    : payload.ordinal === 0 && startsCommand(payload, HELLOS),
);
