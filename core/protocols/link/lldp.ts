import { type Bits, type Cursor, flag, hex, nameIn, type Names, seconds } from '../../decode/fields/cursor.ts';
import { type Protocol, summarize } from '../../decode/fields/protocol.ts';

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
const CAPABILITIES = [
  ['other', 'Other'],
  ['repeater', 'Repeater'],
  ['bridge', 'Bridge'],
  ['wlan_access_pt', 'Access point'],
  ['router', 'Router'],
  ['telephone', 'Telephone'],
  ['docsis_cable_device', 'Cable device'],
  ['station_only', 'Station only'],
];

function readNetworkAddress(cursor: Cursor, familyName: string, prefix: string): string {
  const family = cursor.uint(1, familyName, 'Address family', FAMILIES);
  return cursor.address(cursor.remaining, { 1: `${prefix}.ip4`, 2: `${prefix}.ip6` }[family] ?? '', 'Address');
}

function readId(cursor: Cursor, prefix: string, kinds: Names, textName: string): string {
  const kind = kinds[cursor.uint(1, `${prefix}.subtype`, 'Kind', kinds)];
  if (kind === 'MAC address') return cursor.address(cursor.remaining, `${prefix}.id.mac`, 'ID');
  if (kind === 'Network address') return readNetworkAddress(cursor, 'lldp.network_address.subtype', `${prefix}.id`);
  return cursor.text(cursor.remaining, textName, 'ID');
}

function readCapabilities(cursor: Cursor, name: string, label: string): string {
  return cursor.group(name, label, () => {
    const parts = CAPABILITIES.map(([suffix, text], bit): Bits => [1 << bit, `${name}.${suffix}`, text, flag]);
    return cursor
      .bits(2, ...parts)
      .flatMap((isSet, bit) => (isSet ? [CAPABILITIES[bit][1]] : []))
      .join(', ');
  });
}

const READERS: Record<number, (cursor: Cursor) => string> = {
  [CHASSIS]: (cursor) => readId(cursor, 'lldp.chassis', CHASSIS_IDS, ''),
  [PORT]: (cursor) => readId(cursor, 'lldp.port', PORT_IDS, 'lldp.port.id'),
  3: (cursor) => seconds(cursor.uint(2, 'lldp.time_to_live', 'Time to live', seconds)),
  4: (cursor) => cursor.text(cursor.remaining, 'lldp.port.desc', 'Description'),
  [SYSTEM_NAME]: (cursor) => cursor.text(cursor.remaining, 'lldp.tlv.system.name', 'Name'),
  6: (cursor) => cursor.text(cursor.remaining, 'lldp.tlv.system.desc', 'Description'),
  7(cursor) {
    readCapabilities(cursor, 'lldp.tlv.system_cap', 'Supported');
    return readCapabilities(cursor, 'lldp.tlv.enable_system_cap', 'Enabled');
  },
  8(cursor) {
    const address = cursor.within(cursor.uint(1, 'lldp.mgn.address.len', 'Address length'), () =>
      readNetworkAddress(cursor, 'lldp.mgn.address.subtype', 'lldp.mgn.addr'),
    );
    cursor.uint(1, 'lldp.mgn.interface.subtype', 'Interface numbering', { 2: 'ifIndex', 3: 'Port number' });
    cursor.uint(4, 'lldp.mgn.interface.number', 'Interface');
    cursor.uint(1, 'lldp.mgn.obj.len', 'OID length');
    return address;
  },
  127: (cursor) => `${hex(cursor.uint(3, 'lldp.orgtlv.oui', 'Organization', hex))}/${cursor.uint(1, '', 'Subtype')}`,
};

export const lldp: Protocol = {
  name: 'lldp',
  column: 'LLDP',
  title: 'Link Layer Discovery Protocol',
  dissect(cursor, line) {
    const values: Record<number, string | undefined> = {};
    while (cursor.remaining > 0 && !(END in values)) {
      const type = cursor.peek(1) >> 1;
      values[type] = cursor.group('', nameIn(TYPES, type, 'Type'), () => {
        const [, length] = cursor.bits(2, [0xfe00, 'lldp.tlv.type', 'Type', TYPES], [0x1ff, 'lldp.tlv.len', 'Length']);
        return cursor.within(length, () => READERS[type]?.(cursor));
      });
      summarize(cursor, line, `${values[SYSTEM_NAME] ?? values[CHASSIS] ?? '?'}, port ${values[PORT] ?? '?'}`);
    }
  },
};
