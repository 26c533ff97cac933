import { field, fields, type FieldSpec, type Names, type Shape } from '../../decode/fields/catalogue.ts';
import type { Cursor } from '../../decode/fields/cursor.ts';
import type { Headline } from '../../decode/fields/field.ts';
import { type LinkFields, noteRequest, noteResponse } from '../../decode/fields/links.ts';
import { nameIn } from '../../decode/fields/meanings.ts';
import { summarize, tree } from '../../decode/fields/protocol.ts';
import { IpProtocol } from '../../decode/frame.ts';
import { ERRORS, FRAGMENTATION_NEEDED, ICMP_HEADER, QUERIES, TYPES, V4 } from './message.ts';

const CODES: Record<number, Names | undefined> = {
  [V4.unreachable]: {
    0: 'network',
    1: 'host',
    2: 'protocol',
    3: 'port',
    [FRAGMENTATION_NEEDED]: 'fragmentation needed',
    9: 'network prohibited',
    10: 'host prohibited',
    13: 'prohibited by a filter',
  },
  [V4.timeExceeded]: { 0: 'in transit', 1: 'in reassembly' },
};

export const echoLinks = (protocol: string): Record<'resp_in' | 'resp_to' | 'resptime', Shape> => ({
  resp_in: field.laterFrame('Reply in frame', `${protocol}.resp_to`),
  resp_to: field.earlierFrame('Request in frame'),
  resptime: { ...field.number('Response time', (ms) => `${ms.toFixed(3)} ms`), hasFractions: true },
});

const ICMP = fields('icmp', {
  ident: field.uint(16, 'Identifier'),
  seq: field.uint(16, 'Sequence number'),
  redir_gw: field.ipv4('Gateway'),
  mtu: field.uint(16, 'MTU of the next hop'),
  ...echoLinks('icmp'),
});
const LINKS = { request: ICMP.resp_to, response: ICMP.resp_in, time: ICMP.resptime };

/** Returns the type and the code. */
export function readHeader(
  cursor: Cursor,
  line: Headline,
  { type, code, checksum }: typeof ICMP_HEADER,
  types: Names,
  codes: typeof CODES,
): number[] {
  const kind = cursor.uint(type);
  const number = cursor.uint(code, codes[kind]);
  const reason = codes[kind]?.[number];
  summarize(cursor, line, nameIn(types, kind, 'Type') + (reason ? ` (${reason})` : ''));
  cursor.uint(checksum);
  return [kind, number];
}

export function readEcho(
  cursor: Cursor,
  idField: FieldSpec,
  sequenceField: FieldSpec,
  links: LinkFields,
  isRequest: boolean,
): string {
  const [id, sequence] = [cursor.uint(idField), cursor.uint(sequenceField)];
  if (!cursor.awaitsFragments && cursor.ends.size > 0) {
    cursor.recall((memory) => (memory.converse(IpProtocol.icmp, cursor.ends, id, id), []));
    (isRequest ? noteRequest : noteResponse)(cursor, links, sequence);
  }
  return `id=${id} seq=${sequence}`;
}

export const icmp = tree({
  name: 'icmp',
  column: 'ICMP',
  title: 'Internet Control Message Protocol',
  on: { ipProtocol: [IpProtocol.icmp] },
  dissect(cursor, line) {
    line.tone = cursor.peek(1) in ERRORS ? 'problem' : 'control';
    const [type, code] = readHeader(cursor, line, ICMP_HEADER, TYPES, CODES);
    if (type in QUERIES) {
      summarize(
        cursor,
        line,
        `${line.summary} ${readEcho(cursor, ICMP.ident, ICMP.seq, LINKS, QUERIES[type].endsWith('request'))}`,
      );
    }
    if (!(type in ERRORS)) return;
    const hasMtu = type === V4.unreachable && code === FRAGMENTATION_NEEDED;
    if (type === V4.redirect) cursor.read(ICMP.redir_gw);
    else cursor.opaque(hasMtu ? 2 : 4, 'Unused');
    if (hasMtu) cursor.uint(ICMP.mtu);
    return { by: 'quotation' };
  },
});
