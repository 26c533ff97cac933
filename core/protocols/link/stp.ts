import { field, header, type Names, type Shape } from '../../decode/fields/catalogue.ts';
import { hex, seconds } from '../../decode/fields/meanings.ts';
import { summarize, textIn, tree } from '../../decode/fields/protocol.ts';

const CHANGE = 0x80;
const TYPES: Names = { 0: 'Configuration', 2: 'Rapid or multiple', [CHANGE]: 'Topology change' };

const priority = (label: string): Shape => ({ ...field.uint(4, label), unit: 4096 });
const timer = (label: string): Shape => ({ ...field.uint(16, label, seconds), unit: 1 / 256, hasFractions: true });

/** IEEE 802.1D, section 9.3. */
const START = header('stp', {
  protocol: field.uint(16, 'Protocol'),
  version: field.uint(8, 'Version', { 0: 'Spanning tree', 2: 'Rapid', 3: 'Multiple' }),
  type: field.uint(8, 'Type', TYPES),
});
const BRIDGE = header('stp', {
  flags: field.over(8, 'Flags', hex),
  'flags.tcack': field.flag('Acknowledges a change'),
  _rapid: field.unused(6),
  'flags.tc': field.flag('Topology change'),
  'root.prio': priority("Root's priority"),
  'root.ext': field.uint(12, "Root's VLAN or instance"),
  'root.hw': field.mac('Root'),
  'root.cost': field.uint(32, 'Cost to the root'),
  'bridge.prio': priority("Bridge's priority"),
  'bridge.ext': field.uint(12, "Bridge's VLAN or instance"),
  'bridge.hw': field.mac('Bridge'),
  port: field.uint(16, 'Port', hex),
  msg_age: timer('Age'),
  max_age: timer('Greatest age'),
  hello: timer('Hello time'),
  forward: timer('Forward delay'),
});

export const stp = tree({
  name: 'stp',
  column: 'STP',
  title: 'Spanning Tree Protocol',
  dissect(cursor, line) {
    const { bytes } = cursor;
    if (START.type.in(bytes, cursor.header(START)) === CHANGE) return summarize(cursor, line, TYPES[CHANGE]);
    const start = cursor.header(BRIDGE);
    if (!cursor.isShown) return;
    const change = BRIDGE['flags.tc'].in(bytes, start) ? ', topology change' : '';
    summarize(
      cursor,
      line,
      `Root ${textIn(cursor, start, BRIDGE['root.hw'])}, cost ${BRIDGE['root.cost'].in(bytes, start)}${change}`,
    );
  },
});
