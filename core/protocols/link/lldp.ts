import { field, fields, type FieldSpec, header, type Layout, type Names } from '../../decode/fields/catalogue.ts';
import type { Cursor } from '../../decode/fields/cursor.ts';
import { hex, nameIn, seconds } from '../../decode/fields/meanings.ts';
import { summarize, tree } from '../../decode/fields/protocol.ts';

const [END, CHASSIS, PORT, SYSTEM_NAME] = [0, 1, 2, 5];
const TYPES: Names = {
  [END]: 'End',
  [CHASSIS]: 'Chassis',
  [PORT]: 'Port',
  3: 'Time to live',
  4: 'Port description',
  [SYSTEM_NAME]: 'System name',
  6: 'System description',
  7: 'Capabilities',
  8: 'Management address',
  127: 'Organization specific',
};
const CHASSIS_IDS: Names = { 4: 'MAC address', 5: 'Network address', 6: 'Interface name', 7: 'Locally assigned' };
const PORT_IDS: Names = { 1: 'Alias', 3: 'MAC address', 4: 'Network address', 5: 'Name', 7: 'Locally assigned' };
const FAMILIES: Names = { 1: 'IPv4', 2: 'IPv6' };
const CAPABILITIES = {
  _reserved: field.unused(8),
  station_only: field.flag('Station only'),
  docsis_cable_device: field.flag('Cable device'),
  telephone: field.flag('Telephone'),
  router: field.flag('Router'),
  wlan_access_pt: field.flag('Access point'),
  bridge: field.flag('Bridge'),
  repeater: field.flag('Repeater'),
  other: field.flag('Other'),
};

const TLV = header('lldp.tlv', { type: field.uint(7, 'Type', TYPES), len: field.uint(9, 'Length') });
const SUPPORTED = header('lldp.tlv.system_cap', CAPABILITIES);
const ENABLED = header('lldp.tlv.enable_system_cap', CAPABILITIES);
const ADDRESSES = { ip4: field.ipv4('Address'), ip6: field.ipv6('Address') };
const MANAGER = fields('lldp.mgn.addr', ADDRESSES);
const CHASSIS_ID = fields('lldp.chassis.id', { mac: field.mac('ID'), ...ADDRESSES });
const PORT_ID = fields('lldp.port.id', { mac: field.mac('ID'), ...ADDRESSES });
const LLDP = fields('lldp', {
  'chassis.subtype': field.uint(8, 'Kind', CHASSIS_IDS),
  _chassis: field.text('ID'),
  'port.subtype': field.uint(8, 'Kind', PORT_IDS),
  'port.id': field.text('ID'),
  'network_address.subtype': field.uint(8, 'Address family', FAMILIES),
  time_to_live: field.uint(16, 'Time to live', seconds),
  'port.desc': field.text('Port description'),
  'tlv.system.name': field.text('System name'),
  'tlv.system.desc': field.text('System description'),
  'mgn.address.len': field.uint(8, 'Address length'),
  'mgn.address.subtype': field.uint(8, 'Address family', FAMILIES),
  'mgn.interface.subtype': field.uint(8, 'Interface numbering', { 2: 'ifIndex', 3: 'Port number' }),
  'mgn.interface.number': field.uint(32, 'Interface'),
  'mgn.obj.len': field.uint(8, 'OID length'),
  'orgtlv.oui': field.uint(24, 'Organization', hex),
  _subtype: field.uint(8, 'Subtype'),
  _address: field.bytes('Address'),
});

const readNetworkAddress = (cursor: Cursor, family: FieldSpec, { ip4, ip6 }: typeof MANAGER): string =>
  cursor.read([LLDP._address, ip4, ip6][cursor.uint(family)] ?? LLDP._address, cursor.remaining);

function readId(cursor: Cursor, kind: string | undefined, ids: typeof PORT_ID, text: FieldSpec): string {
  if (kind === 'Network address') return readNetworkAddress(cursor, LLDP['network_address.subtype'], ids);
  return cursor.read(kind === 'MAC address' ? ids.mac : text, cursor.remaining);
}

function readCapabilities(cursor: Cursor, label: string, layout: Layout): string {
  return cursor.group(label, () => {
    const start = cursor.header(layout);
    return layout.inOrder
      .flatMap((spec) => (spec.in(cursor.bytes, start) ? spec.label : []))
      .reverse()
      .join(', ');
  });
}

const READERS: Record<number, (cursor: Cursor) => string> = {
  [CHASSIS]: (cursor) => readId(cursor, CHASSIS_IDS[cursor.uint(LLDP['chassis.subtype'])], CHASSIS_ID, LLDP._chassis),
  [PORT]: (cursor) => readId(cursor, PORT_IDS[cursor.uint(LLDP['port.subtype'])], PORT_ID, LLDP['port.id']),
  3: (cursor) => cursor.read(LLDP.time_to_live),
  4: (cursor) => cursor.read(LLDP['port.desc'], cursor.remaining),
  [SYSTEM_NAME]: (cursor) => cursor.read(LLDP['tlv.system.name'], cursor.remaining),
  6: (cursor) => cursor.read(LLDP['tlv.system.desc'], cursor.remaining),
  7(cursor) {
    readCapabilities(cursor, 'Supported', SUPPORTED);
    return readCapabilities(cursor, 'Enabled', ENABLED);
  },
  8(cursor) {
    const address = cursor.within(cursor.uint(LLDP['mgn.address.len']), () =>
      readNetworkAddress(cursor, LLDP['mgn.address.subtype'], MANAGER),
    );
    cursor.uint(LLDP['mgn.interface.subtype']);
    cursor.uint(LLDP['mgn.interface.number']);
    cursor.uint(LLDP['mgn.obj.len']);
    return address;
  },
  127: (cursor) => `${cursor.read(LLDP['orgtlv.oui'])}/${cursor.read(LLDP._subtype)}`,
};

export const lldp = tree({
  name: 'lldp',
  column: 'LLDP',
  title: 'Link Layer Discovery Protocol',
  on: { etherType: [0x88cc] },
  dissect(cursor, line) {
    const values: Record<number, string | undefined> = {};
    while (cursor.remaining > 0 && !(END in values)) {
      const type = cursor.peek(1) >> 1;
      values[type] = cursor.group(nameIn(TYPES, type, 'Type'), () =>
        cursor.within(TLV.len.in(cursor.bytes, cursor.header(TLV)), () => READERS[type]?.(cursor)),
      );
      summarize(cursor, line, `${values[SYSTEM_NAME] ?? values[CHASSIS] ?? '?'}, port ${values[PORT] ?? '?'}`);
    }
  },
});
