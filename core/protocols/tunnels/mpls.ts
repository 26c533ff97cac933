import { LinkType } from '../../capture/packet.ts';
import { field, header } from '../../decode/fields/catalogue.ts';
import { tree } from '../../decode/fields/protocol.ts';
import { ABSENT, EtherType } from '../../decode/frame.ts';
import { looksLikeIp, pseudowireStart } from '../../decode/headers/shims.ts';
import { payloadAt } from '../common/accepts.ts';

const MPLS = header('mpls', {
  label: field.uint(20, 'Label'),
  exp: field.uint(3, 'Traffic class'),
  bottom: field.flag('Bottom of stack'),
  ttl: field.uint(8, 'Time to live'),
});
const CONTROL_WORD = header('pweth.cw', {
  _flags: field.unused(16),
  sequence_number: field.uint(16, 'Sequence number'),
});
const ETHERNET = { by: 'linkType', number: LinkType.ethernet } as const;

const controlWord = tree({
  name: 'pwethcw',
  title: "Pseudowire's control word",
  dissect(cursor) {
    cursor.header(CONTROL_WORD);
    return ETHERNET;
  },
});

export const mpls = tree({
  name: 'mpls',
  column: 'MPLS',
  title: 'MPLS',
  on: { etherType: [EtherType.mpls, EtherType.mplsMulticast], linkType: [LinkType.mpls] },
  dissect(cursor, line) {
    const label = cursor.header(MPLS);
    if (cursor.isShown) line.summary = cursor.parent.text = `label ${MPLS.label.in(cursor.bytes, label)}`;
    if (!MPLS.bottom.in(cursor.bytes, label)) return { by: 'etherType', number: EtherType.mpls };
    const { view, start, end, length } = payloadAt(cursor);
    const inner = cursor.remaining < 6 || looksLikeIp(view, start, length) ? ABSENT : pseudowireStart(view, start, end);
    if (inner === ABSENT) return { by: 'name', name: 'ip' };
    return inner === start ? ETHERNET : { by: 'tree', tree: controlWord };
  },
});
