// What a host's packet filter or tap says about a packet.
import { canonicalLinkType } from '../../capture/link-types.ts';
import { LinkType } from '../../capture/packet.ts';
import { field, fields, type FieldSpec, header, type Names } from '../../decode/fields/catalogue.ts';
import { type Cursor, Malformed } from '../../decode/fields/cursor.ts';
import { hex, nameIn } from '../../decode/fields/meanings.ts';
import { type Next, type Tree, tree } from '../../decode/fields/protocol.ts';
import { Pktap } from '../../decode/headers/link.ts';
import { isLittleEndianAttribute, Nflog, PFLOG_DIRECTION, pflogLength } from '../../decode/headers/logs.ts';
import { ETHER_TYPE } from './ethernet.ts';

const NFLOG_HEADER = header('nflog', {
  family: field.uint(8, 'Family', { 2: 'IPv4', 3: 'ARP', 7: 'Bridge', 10: 'IPv6' }),
  version: field.uint(8, 'Version'),
  res_id: field.uint(16, 'Group'),
});
const NFLOG_PACKET = header('nflog', {
  protocol: ETHER_TYPE,
  hook: field.uint(8, 'Hook', { 0: 'Before routing', 1: 'Input', 2: 'Forward', 3: 'Output', 4: 'After routing' }),
});
const NFLOG = fields('nflog', {
  ifindex_indev: field.uint(32, 'Came in on interface'),
  ifindex_outdev: field.uint(32, 'Goes out on interface'),
  prefix: field.text('Prefix'),
  uid: field.uint(32, 'User'),
  gid: field.uint(32, 'Group of the user'),
});
const NFLOG_PREFIX = 10;
const NFLOG_NUMBERS: Readonly<Record<number, FieldSpec | undefined>> = {
  4: NFLOG.ifindex_indev,
  5: NFLOG.ifindex_outdev,
  11: NFLOG.uid,
  14: NFLOG.gid,
};

const nflog = tree({
  name: 'nflog',
  column: 'NFLOG',
  title: 'Linux netfilter log',
  on: { linkType: [LinkType.nflog] },
  dissect(cursor): Next | void {
    const { bytes, parent } = cursor;
    const family = bytes[cursor.header(NFLOG_HEADER)];
    let protocol = 0;
    while (cursor.remaining > 0) {
      const at = cursor.pass(4);
      const high = isLittleEndianAttribute(bytes, at) ? 1 : 0;
      const [length, type] = [at, at + 2].map((word) => 256 * bytes[word + high] + bytes[word + 1 - high]);
      if (length < 4) throw new Malformed('an attribute is shorter than its header');
      if (type === Nflog.payload) {
        cursor.limit(length - 4);
        const isIp = family !== Nflog.arpFamily && family !== Nflog.bridgeFamily;
        return isIp ? { by: 'name', name: 'ip' } : { by: 'etherType', number: protocol };
      }
      cursor.within(length - 4, () => {
        const number = NFLOG_NUMBERS[type];
        if (number) cursor.uint(number);
        else if (type === NFLOG_PREFIX) parent.text = cursor.paddedText(NFLOG.prefix, cursor.remaining);
        else if (type !== Nflog.packetHeader) cursor.opaque(cursor.remaining, `Attribute ${type}`);
        else protocol = NFLOG_PACKET.protocol.in(bytes, cursor.header(NFLOG_PACKET));
        cursor.pass(cursor.remaining);
      });
      cursor.pass(Math.min(-length & 3, cursor.remaining));
    }
  },
});

const PKTAP_START = header('pktap', {
  hdrlen: field.littleEndian(32, 'Header length'),
  rectype: field.littleEndian(32, 'Record type', { 1: 'Packet' }),
  dlt: field.littleEndian(32, 'Link type'),
});
const PKTAP_DETAILS = header('pktap', {
  flags: field.littleEndian(32, 'Flags', hex),
  pfamily: field.littleEndian(32, 'Family'),
  llhdrlen: field.littleEndian(32, 'Link header length'),
  lltrlrlen: field.littleEndian(32, 'Link trailer length'),
  pid: field.littleEndian(32, 'Process'),
});
const PKTAP = fields('pktap', { ifname: field.text('Interface', 24), cmdname: field.text('Program', 20) });

const pktap = tree({
  name: 'pktap',
  column: 'PKTAP',
  title: 'Apple packet tap',
  on: { linkType: [LinkType.pktap, LinkType.applePktap] },
  dissect(cursor): Next | void {
    const { bytes, position, remaining } = cursor;
    const length = remaining < Pktap.shortest ? 0 : PKTAP_START.hdrlen.in(bytes, position);
    if (length < Pktap.shortest || length > remaining) return cursor.opaque(remaining, 'Data');
    cursor.header(PKTAP_START);
    const name = cursor.paddedText(PKTAP.ifname);
    cursor.header(PKTAP_DETAILS);
    cursor.parent.text = [name, cursor.paddedText(PKTAP.cmdname)].filter(Boolean).join(', ');
    cursor.opaque(position + length - cursor.position, 'More details');
    return { by: 'linkType', number: canonicalLinkType(PKTAP_START.dlt.in(bytes, position)) };
  },
});

const ACTIONS: Names = 'Pass,Block,Scrub,No scrub,NAT,No NAT,BINAT,No BINAT,RDR,No RDR,Synproxy drop'.split(',');
const REASONS: Names = (
  'Match,Bad offset,Fragment,Short,Normalize,Memory,Bad timestamp,Congestion,IP option,Proto cksum,State mismatch,' +
  'State insert,State limit,Src limit,Synproxy'
).split(',');
const PFLOG_START = header('pflog', {
  length: field.uint(8, 'Header length'),
  af: field.uint(8, 'Family'),
  action: field.uint(8, 'Action', ACTIONS),
  reason: field.uint(8, 'Reason', REASONS),
});
const PFLOG = fields('pflog', {
  ifname: field.text('Interface', 16),
  ruleset: field.text('Rule set', 16),
  rulenr: field.number('Rule'),
  subrulenr: field.number('Rule within it'),
  dir: field.uint(8, 'Direction', { 1: 'In', 2: 'Out' }),
});

/** -1 stands for none. */
function readRuleNumber(cursor: Cursor, spec: FieldSpec): void {
  const number = cursor.peek(4) | 0;
  cursor.pass(4);
  cursor.add(spec, 4, number);
}

const pflog = tree({
  name: 'pflog',
  column: 'pflog',
  title: 'BSD packet filter log',
  on: { linkType: [LinkType.pflog] },
  dissect(cursor) {
    const { bytes } = cursor;
    const start = cursor.header(PFLOG_START);
    const action = nameIn(ACTIONS, PFLOG_START.action.in(bytes, start), 'Action');
    cursor.parent.text = `${action} on ${cursor.paddedText(PFLOG.ifname)}`;
    cursor.paddedText(PFLOG.ruleset);
    for (const spec of [PFLOG.rulenr, PFLOG.subrulenr]) readRuleNumber(cursor, spec);
    cursor.opaque(start + PFLOG_DIRECTION - cursor.position, 'Users and processes');
    cursor.uint(PFLOG.dir);
    cursor.opaque(start + pflogLength(bytes[start]) - cursor.position, 'More details');
    return { by: 'name', name: 'ip' };
  },
});

export const HOST_LOGS: readonly Tree[] = [nflog, pktap, pflog];
