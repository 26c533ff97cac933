import type { Definition } from '../../decode/definition.ts';
import { hasText, startingWith } from '../common/matching.ts';
import { TLS } from '../tls/index.ts';
import { imap } from './tree.ts';

/** RFC 9051, section 7.1: the server's greeting. */
export const IMAP: Definition = {
  name: 'imap',
  ports: [['imap', 'tcp', 143, 11009]],
  signature: startingWith(
    'tcp',
    '*',
    (payload) => payload.ordinal === 0 && (hasText(payload, '* OK ') || hasText(payload, '* PREAUTH ')),
  ),
  upgrades: [TLS],
  trees: [{ transport: 'tcp', tree: imap, ports: [143] }],
};
