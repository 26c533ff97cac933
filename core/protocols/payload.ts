import { type Cursor, octets } from '../decode/fields/cursor.ts';
import type { Protocol } from '../decode/fields/protocol.ts';
import { withinLine } from './http/tree.ts';

const isTextOctet = (octet: number): boolean =>
  (octet >= 32 && octet < 127) || octet === 9 || octet === 10 || octet === 13;

/** Commands and replies of FTP, SMTP, POP3, IMAP, SIP and their like. */
export function looksLikeText({ rest }: Cursor): boolean {
  return rest.length >= 4 && (rest.length >= 24 || rest.includes(10)) && rest.subarray(0, 256).every(isTextOctet);
}

export const text: Protocol = {
  name: '',
  title: 'Text',
  dissect(cursor, line) {
    cursor.parent.text = octets(cursor.remaining);
    const lines = cursor.repeat(() => withinLine(cursor, () => cursor.text(cursor.remaining, '', 'Line')));
    line.summary = lines.find(Boolean) ?? line.summary;
  },
};

export const data: Protocol = {
  name: 'data',
  title: 'Data',
  dissect(cursor) {
    cursor.parent.text = octets(cursor.remaining);
    cursor.opaque(cursor.remaining, '', 'Data');
  },
};
