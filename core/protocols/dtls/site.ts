import { NEEDS_MORE, type SiteReader } from '../../decode/readers/content.ts';
import { CLIENT_HELLO, HANDSHAKE } from '../tls/message.ts';
import { ScatteredHello } from '../tls/scattered-hello.ts';
import { FRAGMENT, RECORD, recordEnd, startsRecord } from './message.ts';

const MAX_DATAGRAMS = 32;

class Progress {
  hello = new ScatteredHello();
  /** A hello that is sent again with a cookie has another number, and another layout. */
  messageNumber = 0;
  datagrams = 0;
}

export const dtlsSite: SiteReader = {
  source: 'tls',
  read(payload) {
    const { bytes, start, end } = payload;
    const progress = payload.kept instanceof Progress ? payload.kept : (payload.kept = new Progress());
    for (let record = start; startsRecord(bytes, record, end); record = recordEnd(bytes, record)) {
      if (RECORD.epoch.in(bytes, record) !== 0) return undefined;
      if (bytes[record] !== HANDSHAKE) continue;
      const last = Math.min(end, recordEnd(bytes, record));
      for (let at = record + RECORD.octets, next; at + FRAGMENT.octets <= last; at = next) {
        next = at + FRAGMENT.octets + FRAGMENT.fragment_length.in(bytes, at);
        if (bytes[at] !== CLIENT_HELLO) continue;
        const number = FRAGMENT.message_seq.in(bytes, at);
        if (number !== progress.messageNumber) progress.hello = new ScatteredHello();
        progress.messageNumber = number;
        const piece = bytes.subarray(at + FRAGMENT.octets, Math.min(next, last));
        progress.hello.add(FRAGMENT.fragment_offset.in(bytes, at), piece);
        const name = progress.hello.serverName(0, FRAGMENT.length.in(bytes, at), true);
        if (name !== NEEDS_MORE) return name;
      }
    }
    return ++progress.datagrams < MAX_DATAGRAMS ? NEEDS_MORE : undefined;
  },
};
