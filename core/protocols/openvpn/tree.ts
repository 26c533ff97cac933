import { field, fields, header, type Names } from '../../decode/fields/catalogue.ts';
import { nameIn } from '../../decode/fields/meanings.ts';
import { Measure, summarize, tree } from '../../decode/fields/protocol.ts';

const OPERATIONS: Names = {
  3: 'New key',
  4: 'Control',
  5: 'Acknowledgment',
  6: 'Data',
  7: 'Client reset',
  8: 'Server reset',
  9: 'Data',
  10: 'Client reset',
  11: 'Control',
};
const KEPT = 64;

const { plen } = fields('openvpn', { plen: field.uint(16, 'Length') });
const HEADER = header('openvpn', { opcode: field.uint(5, 'Operation', OPERATIONS), keyid: field.uint(3, 'Key') });

export const openvpn = tree({
  name: 'openvpn',
  column: 'OpenVPN',
  title: 'OpenVPN',
  remembers: () => false,
  continues: (cursor) => HEADER.opcode.in(cursor.bytes, cursor.position) in OPERATIONS,
  dissect(cursor, line) {
    line.tone = 'encrypted';
    summarize(cursor, line, nameIn(OPERATIONS, HEADER.opcode.in(cursor.bytes, cursor.header(HEADER)), 'Operation'));
    cursor.opaque(cursor.remaining, 'Data');
  },
});

export const openvpnOverTcp = tree({
  ...openvpn,
  measure(bytes, start, end) {
    if (end - start <= plen.size) return Measure.needsMore;
    return HEADER.opcode.in(bytes, start + plen.size) in OPERATIONS
      ? plen.size + plen.numberAt(bytes, start)
      : Measure.noMessage;
  },
  keeps: () => KEPT,
  dissect(cursor, line) {
    cursor.uint(plen);
    openvpn.dissect(cursor, line);
  },
});
