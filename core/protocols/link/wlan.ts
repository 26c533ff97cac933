import { LinkType } from '../../capture/packet.ts';
import { type Cursor, flag, nameIn, type Names } from '../../decode/fields/cursor.ts';
import { type Protocol, setEnds } from '../../decode/fields/protocol.ts';

const DATA = 2;
const TYPES: Names = { 0: 'Management', 1: 'Control', [DATA]: 'Data' };
const MANAGEMENT: Names = {
  0: 'Association request',
  1: 'Association response',
  4: 'Probe request',
  5: 'Probe response',
  8: 'Beacon',
  10: 'Disassociation',
  11: 'Authentication',
  12: 'Deauthentication',
  13: 'Action',
};

function littleEndian(cursor: Cursor, size: number, name: string, label: string): number {
  const value = cursor.take(size).reduceRight((sum, octet) => sum * 256 + octet, 0);
  cursor.add(size, name, label, value);
  return value;
}

export const radiotap: Protocol = {
  name: 'radiotap',
  title: 'Radiotap',
  dissect(cursor) {
    cursor.uint(1, 'radiotap.version', 'Version');
    cursor.uint(1, 'radiotap.pad', 'Padding');
    cursor.opaque(littleEndian(cursor, 2, 'radiotap.length', 'Length') - 4, '', 'Radio information');
    return { by: 'linkType', number: LinkType.ieee80211 };
  },
};

export const ppi: Protocol = {
  name: 'ppi',
  title: 'Per-packet information',
  dissect(cursor) {
    cursor.uint(1, 'ppi.version', 'Version');
    cursor.uint(1, 'ppi.flags', 'Flags');
    const length = littleEndian(cursor, 2, 'ppi.length', 'Length');
    const number = littleEndian(cursor, 4, 'ppi.dlt', 'Link type');
    cursor.opaque(length - 8, '', 'Fields');
    return { by: 'linkType', number };
  },
};

export const wlan: Protocol = {
  name: 'wlan',
  column: '802.11',
  title: 'IEEE 802.11',
  dissect(cursor, line) {
    const [subtype, type, toDs, fromDs, , isProtected, isOrdered] = cursor.bits(
      2,
      [0xf000, 'wlan.fc.subtype', 'Subtype'],
      [0x0c00, 'wlan.fc.type', 'Type', TYPES],
      [0x0001, 'wlan.fc.tods', 'To the distribution system', flag],
      [0x0002, 'wlan.fc.fromds', 'From the distribution system', flag],
      [0x0008, 'wlan.fc.retry', 'Retry', flag],
      [0x0040, 'wlan.fc.protected', 'Encrypted', flag],
      [0x0080, 'wlan.fc.order', 'Order', flag],
    );
    line.summary = type === 0 ? nameIn(MANAGEMENT, subtype, 'Management') : nameIn(TYPES, type, 'Type');
    littleEndian(cursor, 2, 'wlan.duration', 'Duration');
    line.destination = cursor.address(6, 'wlan.ra', 'Receiver');
    if (type !== 0 && type !== DATA) return;
    const transmitter = cursor.address(6, 'wlan.ta', 'Transmitter');
    const third = cursor.address(6, '', toDs ? 'Destination' : fromDs ? 'Source' : 'BSS ID');
    littleEndian(cursor, 2, '', 'Sequence control');
    const original = toDs && fromDs ? cursor.address(6, 'wlan.sa', 'Source') : third;
    setEnds(cursor, line, fromDs ? original : transmitter, toDs ? third : line.destination);
    if (type !== DATA) return;
    const hasQos = (subtype & 8) !== 0;
    if (hasQos) littleEndian(cursor, 2, 'wlan.qos', 'QoS control');
    if (hasQos && isOrdered) littleEndian(cursor, 4, 'wlan.htc', 'HT control');
    if (!isProtected) return { by: 'name', name: 'llc' };
    line.summary = 'Encrypted data';
  },
};
