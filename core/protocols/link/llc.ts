import { field, fields, type Names } from '../../decode/fields/catalogue.ts';
import { hex, hexNamed } from '../../decode/fields/meanings.ts';
import { summarize, tree } from '../../decode/fields/protocol.ts';
import { ETHER_TYPE, readEtherType } from './ethernet.ts';
import { stp } from './stp.ts';

const [SPANNING_TREE, SNAP] = [0x42, 0xaa];
const [CISCO, PER_VLAN_TREE] = [0x00000c, 0x010b];
const SAPS: Names = { 0x06: 'IP', [SPANNING_TREE]: 'STP', [SNAP]: 'SNAP', 0xe0: 'IPX', 0xf0: 'NetBIOS', 0xfe: 'OSI' };
const sap = hexNamed(SAPS);

const LLC = fields('llc', {
  dsap: field.uint(8, 'Destination SAP', sap),
  ssap: field.uint(8, 'Source SAP', sap),
  control: field.uint(16, 'Control', hex),
  oui: field.uint(24, 'Organization', hex),
  type: ETHER_TYPE,
  _protocol: field.uint(16, 'Protocol', hex),
});

export const llc = tree({
  name: 'llc',
  column: 'LLC',
  title: 'Logical link control',
  dissect(cursor, line) {
    const destination = cursor.uint(LLC.dsap);
    const source = cursor.uint(LLC.ssap);
    line.protocol = SAPS[destination] ?? 'LLC';
    summarize(cursor, line, `SAP ${sap(source)} → ${sap(destination)}`);
    const isUnnumbered = (cursor.peek(1) & 3) === 3;
    const size = isUnnumbered ? 1 : 2;
    const [low, high = 0] = cursor.take(size);
    cursor.add(LLC.control, size, low | (high << 8));
    if (destination === SPANNING_TREE) return { by: 'tree', tree: stp };
    if (destination !== SNAP || source !== SNAP) return;
    const organization = cursor.uint(LLC.oui);
    if (organization === 0) return readEtherType(cursor, line, LLC.type);
    if (cursor.uint(LLC._protocol) === PER_VLAN_TREE && organization === CISCO) return { by: 'tree', tree: stp };
  },
});
