import { hex, hexNamed, type Names } from '../../decode/fields/cursor.ts';
import { type Protocol, summarize } from '../../decode/fields/protocol.ts';
import { readEtherType } from './ethernet.ts';

const [SPANNING_TREE, SNAP] = [0x42, 0xaa];
const SAPS: Names = { 0x06: 'IP', [SPANNING_TREE]: 'STP', [SNAP]: 'SNAP', 0xe0: 'IPX', 0xf0: 'NetBIOS', 0xfe: 'OSI' };
const sap = hexNamed(SAPS);

export const llc: Protocol = {
  name: 'llc',
  column: 'LLC',
  title: 'Logical link control',
  dissect(cursor, line) {
    const destination = cursor.uint(1, 'llc.dsap', 'Destination SAP', sap);
    const source = cursor.uint(1, 'llc.ssap', 'Source SAP', sap);
    line.protocol = SAPS[destination] ?? 'LLC';
    summarize(cursor, line, `SAP ${sap(source)} → ${sap(destination)}`);
    if (destination === SPANNING_TREE) line.summary = 'Spanning tree';
    const isUnnumbered = (cursor.peek(1) & 3) === 3;
    const size = isUnnumbered ? 1 : 2;
    const [low, high = 0] = cursor.take(size);
    cursor.add(size, 'llc.control', 'Control', low | (high << 8), hex(low | (high << 8)));
    if (destination !== SNAP || source !== SNAP) return;
    if (cursor.uint(3, 'llc.oui', 'Organization', hex) === 0) return readEtherType(cursor, line, 'llc.type');
    cursor.uint(2, '', 'Protocol', hex);
  },
};
