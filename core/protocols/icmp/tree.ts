import { hex, nameIn, type Names } from '../../decode/fields/cursor.ts';
import { type Protocol, summarize } from '../../decode/fields/protocol.ts';

const [UNREACHABLE, REDIRECT, FRAGMENTATION_NEEDED] = [3, 5, 4];
const QUERIES: Names = { 0: 'Echo reply', 8: 'Echo request', 13: 'Timestamp request', 14: 'Timestamp reply' };
const ERRORS: Names = {
  [UNREACHABLE]: 'Destination unreachable',
  4: 'Source quench',
  [REDIRECT]: 'Redirect',
  11: 'Time exceeded',
  12: 'Parameter problem',
};
const TYPES: Names = { ...QUERIES, ...ERRORS, 9: 'Router advertisement', 10: 'Router solicitation' };
const CODES: Record<number, Names | undefined> = {
  [UNREACHABLE]: {
    0: 'network',
    1: 'host',
    2: 'protocol',
    3: 'port',
    [FRAGMENTATION_NEEDED]: 'fragmentation needed',
    9: 'network prohibited',
    10: 'host prohibited',
    13: 'prohibited by a filter',
  },
  11: { 0: 'in transit', 1: 'in reassembly' },
};

export const withReason = (what: string, reason: string | undefined): string => (reason ? `${what} (${reason})` : what);

export const icmp: Protocol = {
  name: 'icmp',
  column: 'ICMP',
  title: 'Internet Control Message Protocol',
  dissect(cursor, line) {
    const type = cursor.uint(1, 'icmp.type', 'Type', TYPES);
    const code = cursor.uint(1, 'icmp.code', 'Code', CODES[type]);
    line.tone = type in ERRORS ? 'problem' : 'control';
    summarize(cursor, line, withReason(nameIn(TYPES, type, 'Type'), CODES[type]?.[code]));
    cursor.uint(2, 'icmp.checksum', 'Checksum', hex);
    if (type in QUERIES) {
      const id = cursor.uint(2, 'icmp.ident', 'Identifier');
      summarize(cursor, line, `${line.summary} id=${id} seq=${cursor.uint(2, 'icmp.seq', 'Sequence number')}`);
    }
    if (!(type in ERRORS)) return;
    if (type === REDIRECT) {
      cursor.address(4, 'icmp.redir_gw', 'Gateway');
    } else if (type === UNREACHABLE && code === FRAGMENTATION_NEEDED) {
      cursor.opaque(2, '', 'Unused');
      cursor.uint(2, 'icmp.mtu', 'MTU of the next hop');
    } else {
      cursor.opaque(4, '', 'Unused');
    }
    return { by: 'quotation' };
  },
};
