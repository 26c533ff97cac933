import { LinkType } from '../../capture/packet.ts';
import { field, fields, header, type Names } from '../../decode/fields/catalogue.ts';
import type { Cursor } from '../../decode/fields/cursor.ts';
import { hex, nameIn } from '../../decode/fields/meanings.ts';
import { tree } from '../../decode/fields/protocol.ts';

const [MANAGEMENT, DATA] = [0, 2];
const TYPES: Names = { [MANAGEMENT]: 'Management', 1: 'Control', [DATA]: 'Data' };
const SUBTYPES: Names = {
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
/** The octets before the tagged parameters, in the frames whose first is the network's name. */
const BEFORE_NAME: Record<number, number | undefined> = { 0: 4, 2: 10, 4: 0, 5: 12, 8: 12 };

const RADIOTAP = header('radiotap', {
  version: field.uint(8, 'Version'),
  pad: field.uint(8, 'Padding'),
  length: field.littleEndian(16, 'Length'),
});

export const radiotap = tree({
  name: 'radiotap',
  title: 'Radiotap',
  on: { linkType: [LinkType.radiotap] },
  dissect(cursor) {
    cursor.opaque(RADIOTAP.length.in(cursor.bytes, cursor.header(RADIOTAP)) - RADIOTAP.octets, 'Radio information');
    return { by: 'linkType', number: LinkType.ieee80211 };
  },
});

const PPI = header('ppi', {
  version: field.uint(8, 'Version'),
  flags: field.uint(8, 'Flags'),
  length: field.littleEndian(16, 'Length'),
  dlt: field.littleEndian(32, 'Link type'),
});

export const ppi = tree({
  name: 'ppi',
  title: 'Per-packet information',
  on: { linkType: [LinkType.ppi] },
  dissect(cursor) {
    const start = cursor.header(PPI);
    cursor.opaque(PPI.length.in(cursor.bytes, start) - PPI.octets, 'Fields');
    return { by: 'linkType', number: PPI.dlt.in(cursor.bytes, start) };
  },
});

const CONTROL = header('wlan.fc', {
  subtype: field.uint(4, 'Subtype'),
  type: field.uint(2, 'Type', TYPES),
  version: field.uint(2, 'Version'),
  order: field.flag('Order'),
  protected: field.flag('Encrypted'),
  moredata: field.flag('More data'),
  pwrmgt: field.flag('Will sleep'),
  retry: field.flag('Retry'),
  frag: field.flag('More fragments'),
  fromds: field.flag('From the distribution system'),
  tods: field.flag('To the distribution system'),
});

const WLAN = fields('wlan', {
  'fc.type_subtype': field.number('Type and subtype', hex),
  duration: field.littleEndian(16, 'Duration'),
  ra: field.mac('Receiver'),
  ta: field.mac('Transmitter'),
  da: field.mac('Destination'),
  sa: field.mac('Source'),
  bssid: field.mac('BSS ID'),
  _sequence: field.littleEndian(16, 'Sequence control'),
  qos: field.littleEndian(16, 'QoS control'),
  htc: field.littleEndian(32, 'HT control'),
  ssid: field.text('Network name'),
});
fields('wlan', { addr: field.anyOf('Any address', WLAN.ra, WLAN.ta, WLAN.da, WLAN.sa, WLAN.bssid) });

function readNetworkName(cursor: Cursor, before: number | undefined): string {
  if (before === undefined || cursor.remaining < before + 2 || cursor.peek(1, before) !== 0) return '';
  const length = cursor.peek(1, before + 1);
  cursor.opaque(before + 2, 'Parameters');
  return cursor.read(WLAN.ssid, length);
}

export const wlan = tree({
  name: 'wlan',
  column: '802.11',
  title: 'IEEE 802.11',
  on: { linkType: [LinkType.ieee80211] },
  dissect(cursor, line) {
    const start = cursor.header(CONTROL);
    const [subtype, type, , isOrdered, isProtected, , , , , fromDs, toDs] = CONTROL.inOrder.map((spec) =>
      spec.in(cursor.bytes, start),
    );
    cursor.note(WLAN['fc.type_subtype'], 16 * type + subtype);
    line.summary = type === MANAGEMENT ? nameIn(SUBTYPES, subtype, 'Management') : nameIn(TYPES, type, 'Type');
    cursor.uint(WLAN.duration);
    if (cursor.remaining >= 6 && type !== 1 && !(toDs && fromDs))
      cursor.preview(toDs ? WLAN.bssid : WLAN.da, undefined, 6);
    line.destination = cursor.read(WLAN.ra);
    if (type !== MANAGEMENT && type !== DATA) return;
    if (cursor.remaining >= 6 && !(toDs && fromDs)) cursor.preview(fromDs ? WLAN.bssid : WLAN.sa, undefined, 6);
    line.source = cursor.read(WLAN.ta);
    const third = cursor.read(toDs ? WLAN.da : fromDs ? WLAN.sa : WLAN.bssid);
    cursor.uint(WLAN._sequence);
    if (toDs) line.destination = third;
    if (fromDs) line.source = toDs ? cursor.read(WLAN.sa) : third;
    cursor.parent.text = `${line.source} → ${line.destination}`;
    if (type === MANAGEMENT) {
      line.summary = `${line.summary} ${readNetworkName(cursor, BEFORE_NAME[subtype])}`.trim();
      return;
    }
    const hasQos = (subtype & 8) !== 0;
    if (hasQos) cursor.uint(WLAN.qos);
    if (hasQos && isOrdered) cursor.uint(WLAN.htc);
    if (!isProtected) return { by: 'name', name: 'llc' };
    line.summary = 'Encrypted data';
  },
});
