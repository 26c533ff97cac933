import { type Cursor, flag, hex } from '../../decode/fields/cursor.ts';
import type { Headline } from '../../decode/fields/field.ts';
import { ETHER_TYPES, etherType } from '../../decode/fields/numbers.ts';
import { type Next, type Protocol, setEnds } from '../../decode/fields/protocol.ts';

const LARGEST_LENGTH = 1500;

/** Reads an EtherType, and names the frame after it until a higher layer knows better. */
export function readEtherType(cursor: Cursor, line: Headline, name: string): Next {
  const number = cursor.uint(2, name, 'Type', etherType);
  line.protocol = ETHER_TYPES[number] ?? hex(number);
  line.summary = `EtherType ${etherType(number)}`;
  return { by: 'etherType', number };
}

function readTypeOrLength(cursor: Cursor, line: Headline, typeName: string, lengthName: string): Next {
  if (cursor.peek(2) > LARGEST_LENGTH) return readEtherType(cursor, line, typeName);
  cursor.limit(cursor.uint(2, lengthName, 'Length'));
  const isRawIpx = cursor.remaining >= 2 && cursor.peek(2) === 0xffff;
  if (!isRawIpx) return { by: 'name', name: 'llc' };
  line.protocol = 'IPX';
  return { by: 'etherType', number: 0x8137 };
}

export const ethernet: Protocol = {
  name: 'eth',
  column: 'Ethernet',
  title: 'Ethernet',
  dissect(cursor, line) {
    const destination = cursor.address(6, 'eth.dst', 'Destination');
    setEnds(cursor, line, cursor.address(6, 'eth.src', 'Source'), destination);
    return readTypeOrLength(cursor, line, 'eth.type', 'eth.len');
  },
};

function tag(name: string, title: string, readNext: (cursor: Cursor, line: Headline) => Next): Protocol {
  return {
    name,
    title,
    dissect(cursor, line) {
      const [priority, , id] = cursor.bits(
        2,
        [0xe000, `${name}.priority`, 'Priority'],
        [0x1000, `${name}.dei`, 'Drop eligible', flag],
        [0x0fff, `${name}.id`, 'ID'],
      );
      cursor.parent.text = `VLAN ${id}, priority ${priority}`;
      return readNext(cursor, line);
    },
  };
}

export const vlan = tag('vlan', '802.1Q VLAN', (cursor, line) =>
  readTypeOrLength(cursor, line, 'vlan.etype', 'vlan.len'),
);
export const providerVlan = tag('ieee8021ad', '802.1ad provider VLAN', (cursor, line) =>
  readEtherType(cursor, line, 'ieee8021ah.etype'),
);
