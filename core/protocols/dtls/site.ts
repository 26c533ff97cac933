import { NEEDS_MORE, type SiteReader } from '../../decode/readers/content.ts';
import { CLIENT_HELLO, HANDSHAKE } from '../tls/message.ts';
import { FRAGMENT, FragmentedHello, RECORD, recordEnd, startsRecord } from './message.ts';

const MAX_DATAGRAMS = 32;

class Progress {
  readonly hello = new FragmentedHello();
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
        progress.hello.addFragment(bytes, at, Math.min(next, last));
        const name = progress.hello.serverName(0, FRAGMENT.length.in(bytes, at), true);
        if (name !== NEEDS_MORE) return name;
      }
    }
    return ++progress.datagrams < MAX_DATAGRAMS ? NEEDS_MORE : undefined;
  },
};
