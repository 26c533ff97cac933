import { LinkType } from '../../capture/packet.ts';
import { field, fields, header } from '../../decode/fields/catalogue.ts';
import { type Cursor, Malformed } from '../../decode/fields/cursor.ts';
import { hex, nameIn } from '../../decode/fields/meanings.ts';
import { type Next, summarize, type Tree, tree, type TreeChoice } from '../../decode/fields/protocol.ts';
import {
  GTP_USER_DATA,
  GtpFlag,
  linkTypeOfTzsp,
  linkTypeOfVxlan,
  Opening,
  readUdpTunnel,
  TunnelPort,
  TzspTag,
} from '../../decode/tunnels/headers.ts';
import { payloadAt } from '../common/accepts.ts';
import { ETHER_TYPE } from '../link/ethernet.ts';

const VXLAN = header('vxlan', {
  flags: field.uint(16, 'Flags', hex),
  gbp: field.uint(16, 'Group policy'),
  vni: field.uint(24, 'Network identifier'),
  _reserved: field.unused(8),
});
const VXLAN_GPE = header('vxlan', {
  _flags: field.uint(8, 'Flags', hex),
  _unused: field.unused(16),
  next_proto: field.uint(8, 'Next protocol', { 1: 'IPv4', 2: 'IPv6', 3: 'Ethernet' }),
  vni: VXLAN.vni.shape,
  _reserved: field.unused(8),
});

const vxlanTree = (name: string, title: string, isGeneric: boolean): Tree =>
  tree({
    name,
    column: 'VXLAN',
    title,
    yields: 'any',
    dissect(cursor) {
      const { bytes } = cursor;
      const start = cursor.header(isGeneric ? VXLAN_GPE : VXLAN);
      if (cursor.isShown) cursor.parent.text = `network ${VXLAN.vni.in(bytes, start)}`;
      return {
        by: 'linkType',
        number: isGeneric ? linkTypeOfVxlan(bytes[start], bytes[start + 3]) : LinkType.ethernet,
      };
    },
  });

const GENEVE = header('geneve', {
  version: field.uint(2, 'Version'),
  _options: { ...field.uint(6, 'Length of the options'), unit: 4 },
  flags: field.uint(8, 'Flags', hex),
  proto_type: ETHER_TYPE,
  vni: field.uint(24, 'Network identifier'),
  _reserved: field.unused(8),
});
const GENEVE_OPTION = header('geneve.option', {
  class: field.uint(16, 'Class', hex),
  type: field.uint(8, 'Type', hex),
  _flags: field.unused(3),
  _length: { ...field.uint(5, 'Length'), unit: 4 },
});

const geneve = tree({
  name: 'geneve',
  column: 'Geneve',
  title: 'Geneve',
  yields: 'any',
  dissect(cursor) {
    const { bytes } = cursor;
    const start = cursor.header(GENEVE);
    if (cursor.isShown) cursor.parent.text = `network ${GENEVE.vni.in(bytes, start)}`;
    const readOption = (): void =>
      cursor.opaque(GENEVE_OPTION._length.in(bytes, cursor.header(GENEVE_OPTION)), 'Value');
    cursor.within(GENEVE._options.in(bytes, start), () => cursor.repeat(() => cursor.group('Option', readOption)));
    return { by: 'etherType', number: GENEVE.proto_type.in(bytes, start) };
  },
});

const GTP_MESSAGES = {
  1: 'Echo request',
  2: 'Echo response',
  26: 'Error indication',
  254: 'End marker',
  [GTP_USER_DATA]: 'User data',
};
const GTP_HEADER = header('gtp', {
  flags: field.uint(8, 'Flags', hex),
  message: field.uint(8, 'Message', GTP_MESSAGES),
  length: field.uint(16, 'Length'),
  teid: field.uint(32, 'Tunnel endpoint', hex),
});
const GTP = fields('gtp', {
  seq_number: field.uint(16, 'Sequence number'),
  'ext_hdr.next': field.uint(8, 'Next extension', hex),
  'ext_hdr.length': field.uint(8, 'Extension length in words'),
});

const gtp = tree({
  name: 'gtp',
  column: 'GTP',
  title: 'GPRS Tunnelling Protocol',
  yields: 'any',
  dissect(cursor, line): Next | void {
    const start = cursor.header(GTP_HEADER);
    const [flags, message] = [cursor.bytes[start], GTP_HEADER.message.in(cursor.bytes, start)];
    if (cursor.isShown) {
      summarize(
        cursor,
        line,
        `${nameIn(GTP_MESSAGES, message, 'Message')}, endpoint ${hex(GTP_HEADER.teid.in(cursor.bytes, start))}`,
      );
    }
    // Any of the three optional fields brings the room for all.
    if (flags & GtpFlag.optional) {
      if (flags & GtpFlag.sequence) cursor.uint(GTP.seq_number);
      else cursor.pass(2);
      cursor.pass(flags & GtpFlag.extension ? 1 : 2);
    }
    while (flags & GtpFlag.extension && cursor.uint(GTP['ext_hdr.next']) !== 0) {
      const words = cursor.uint(GTP['ext_hdr.length']);
      if (words === 0) throw new Malformed('an extension has no length');
      cursor.opaque(4 * words - 2, 'Extension');
    }
    if (message === GTP_USER_DATA) return { by: 'name', name: 'ip' };
  },
});

const TZSP_HEADER = header('tzsp', {
  version: field.uint(8, 'Version'),
  type: field.uint(8, 'Type', { 0: 'Received', 1: 'To transmit' }),
  encap: field.uint(16, 'Link', { 1: 'Ethernet', 18: '802.11' }),
});
const TZSP = fields('tzsp', { option_tag: field.uint(8, 'Tag'), option_length: field.uint(8, 'Length') });

const tzsp = tree({
  name: 'tzsp',
  column: 'TZSP',
  title: 'TaZmen Sniffer Protocol',
  yields: 'any',
  dissect(cursor) {
    const start = cursor.header(TZSP_HEADER);
    for (let tag; (tag = cursor.uint(TZSP.option_tag)) !== TzspTag.end;) {
      if (tag !== TzspTag.padding) cursor.opaque(cursor.uint(TZSP.option_length), 'Value');
    }
    return { by: 'linkType', number: linkTypeOfTzsp(TZSP_HEADER.encap.in(cursor.bytes, start)) };
  },
});

const opening = new Opening();

/** A tree opens what the counting opens, so that an answer to a client on such a port stays what it is. */
function choiceOf(tree: Tree, ...ports: number[]): TreeChoice {
  const accepts = (cursor: Cursor): boolean => {
    const { view, start, end } = payloadAt(cursor);
    return readUdpTunnel(view, start, end, ports[0], opening);
  };
  return { transport: 'udp', tree, ports, accepts };
}

/** Its other messages carry no frame. */
const startsGtp = (cursor: Cursor): boolean =>
  cursor.remaining >= GTP_HEADER.octets &&
  cursor.peek(1) >> 4 === 3 &&
  cursor.position + GTP_HEADER.octets + cursor.peek(2, 2) >= cursor.wireEnd - 4 &&
  cursor.peek(1, 1) in GTP_MESSAGES;

export const TUNNEL_CHOICES: readonly TreeChoice[] = [
  choiceOf(vxlanTree('vxlan', 'VXLAN', false), TunnelPort.vxlan, TunnelPort.linuxVxlan),
  choiceOf(vxlanTree('vxlan_gpe', 'VXLAN with the generic protocol extension', true), TunnelPort.vxlanGpe),
  choiceOf(geneve, TunnelPort.geneve),
  choiceOf(tzsp, TunnelPort.tzsp),
  { transport: 'udp', tree: gtp, ports: [TunnelPort.gtp], accepts: startsGtp },
];
