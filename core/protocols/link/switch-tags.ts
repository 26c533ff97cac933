// The headers that Cisco's switches put around frames.
import { LinkType } from '../../capture/packet.ts';
import { field, fields, header } from '../../decode/fields/catalogue.ts';
import type { Cursor } from '../../decode/fields/cursor.ts';
import { type Tree, tree } from '../../decode/fields/protocol.ts';
import { EtherType } from '../../decode/frame.ts';
import { ETHER_TYPE, readEtherType } from './ethernet.ts';

const VN_TAG = header('vntag', {
  dir: field.flag('Direction', { 0: 'To the bridge', 1: 'From the bridge' }),
  ptr: field.flag('Destination is a list'),
  dst: field.uint(14, 'Destination interface'),
  looped: field.flag('Looped'),
  _reserved: field.unused(1),
  version: field.uint(2, 'Version'),
  src: field.uint(12, 'Source interface'),
});
const VN_TYPE = fields('vntag', { etype: ETHER_TYPE }).etype;

const vnTag = tree({
  name: 'vntag',
  title: 'VN-Tag',
  on: { etherType: [EtherType.vnTag] },
  dissect(cursor, line) {
    cursor.header(VN_TAG);
    return readEtherType(cursor, line, VN_TYPE);
  },
});

const T_TAG = fields('ttag', { time_stamp: field.duration('Timestamp'), type: ETHER_TYPE });

const tTag = tree({
  name: 'ttag',
  title: 'Timestamp tag (TTag)',
  on: { etherType: [EtherType.tTag] },
  dissect(cursor, line) {
    const nanoseconds = cursor.peek(6);
    cursor.pass(6);
    cursor.add(T_TAG.time_stamp, 6, nanoseconds / 1e9);
    return readEtherType(cursor, line, T_TAG.type);
  },
});

const FABRIC_PATH = header('cfp', {
  _destination: field.bytes('Destination switch and port', 6),
  _source: field.bytes('Source switch and port', 6),
  etype: ETHER_TYPE,
  ftag: field.uint(10, 'Forwarding tag'),
  ttl: field.uint(6, 'Time to live'),
});

/** It has Ethernet's form, but its addresses are no MAC addresses. */
export const startsFabricPath = ({ bytes, position, remaining }: Cursor): boolean =>
  remaining >= FABRIC_PATH.octets && FABRIC_PATH.etype.in(bytes, position) === EtherType.fabricPath;

export const fabricPath = tree({
  name: 'cfp',
  title: 'FabricPath',
  dissect(cursor) {
    cursor.header(FABRIC_PATH);
    return { by: 'linkType', number: LinkType.ethernet };
  },
});

export const SWITCH_TAGS: readonly Tree[] = [vnTag, tTag];
