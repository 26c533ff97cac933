import { TcpFlag } from '../decode/frame.ts';
import { type Bits, type Cursor, flag, hex, Malformed, nameIn, type Names, octets } from '../decode/fields/cursor.ts';
import { type Protocol, summarize } from '../decode/fields/protocol.ts';

const FLAGS: Bits[] = [
  [TcpFlag.fin, 'tcp.flags.fin', 'FIN', flag],
  [TcpFlag.syn, 'tcp.flags.syn', 'SYN', flag],
  [TcpFlag.rst, 'tcp.flags.reset', 'RST', flag],
  [TcpFlag.psh, 'tcp.flags.push', 'PSH', flag],
  [TcpFlag.ack, 'tcp.flags.ack', 'ACK', flag],
  [TcpFlag.urg, 'tcp.flags.urg', 'URG', flag],
  [0x40, 'tcp.flags.ece', 'ECE', flag],
  [0x80, 'tcp.flags.cwr', 'CWR', flag],
];

const [END, NO_OPERATION] = [0, 1];
const OPTIONS: Names = {
  [END]: 'End of options',
  [NO_OPERATION]: 'No operation',
  2: 'Maximum segment size',
  3: 'Window scale',
  4: 'Selective acknowledgment permitted',
  5: 'Selective acknowledgment',
  8: 'Timestamps',
  19: 'MD5 signature',
  30: 'Multipath',
  34: 'Fast open',
};

const readBlock = (cursor: Cursor): string =>
  `${cursor.uint(4, 'tcp.options.sack_le', 'Left edge')}-${cursor.uint(4, 'tcp.options.sack_re', 'Right edge')}`;

/** Each reads an option's value and returns what the summary should say of it. */
const OPTION_READERS: Record<number, (cursor: Cursor) => string | void> = {
  2: (cursor) => `MSS=${cursor.uint(2, 'tcp.options.mss_val', 'Size')}`,
  3: (cursor) => `WS=${2 ** Math.min(cursor.uint(1, 'tcp.options.wscale.shift', 'Shift'), 14)}`,
  5: (cursor) => `SACK=${cursor.repeat(() => readBlock(cursor)).join(',')}`,
  8(cursor) {
    cursor.uint(4, 'tcp.options.timestamp.tsval', 'Value');
    cursor.uint(4, 'tcp.options.timestamp.tsecr', 'Echo reply');
  },
};

function readOption(cursor: Cursor): string {
  return cursor.group('', nameIn(OPTIONS, cursor.peek(1), 'Option'), () => {
    const kind = cursor.uint(1, 'tcp.option_kind', 'Kind', OPTIONS);
    if (kind === END || kind === NO_OPERATION) return;
    return cursor.within(cursor.uint(1, 'tcp.option_len', 'Length') - 2, () => OPTION_READERS[kind]?.(cursor));
  });
}

const readOptions = (cursor: Cursor, length: number): string =>
  cursor.group('tcp.options', 'Options', () =>
    cursor
      .within(length, () => cursor.repeat(() => readOption(cursor)))
      .filter(Boolean)
      .join(' '),
  );

export const tcp: Protocol = {
  name: 'tcp',
  column: 'TCP',
  title: 'Transmission Control Protocol',
  dissect(cursor, line) {
    const ports = [cursor.uint(2, 'tcp.srcport', 'Source port'), cursor.uint(2, 'tcp.dstport', 'Destination port')];
    line.tone = 'tcp';
    summarize(cursor, line, ports.join(' → '));
    const sequence = cursor.uint(4, 'tcp.seq_raw', 'Sequence number');
    const acknowledgment = cursor.uint(4, 'tcp.ack_raw', 'Acknowledgment number');
    const headerLength = 4 * (cursor.take(1)[0] >> 4);
    cursor.add(1, 'tcp.hdr_len', 'Header length', headerLength, octets(headerLength));
    if (headerLength < 20) throw new Malformed('its header length is below 20');
    const flags = cursor.peek(1);
    const flagNames = cursor.group('tcp.flags', 'Flags', () => {
      const values = cursor.bits(1, ...FLAGS);
      return FLAGS.flatMap(([, , label], i) => (values[i] ? [label] : [])).join(', ');
    });
    const window = cursor.uint(2, 'tcp.window_size_value', 'Window');
    cursor.uint(2, 'tcp.checksum', 'Checksum', hex);
    cursor.uint(2, 'tcp.urgent_pointer', 'Urgent pointer');
    const length = Math.max(cursor.wireEnd - cursor.position - (headerLength - 20), 0);

    if (flags & (TcpFlag.syn | TcpFlag.fin)) line.tone = 'handshake';
    if (flags & TcpFlag.rst) line.tone = 'problem';
    const numbers = `Seq=${sequence}${flags & TcpFlag.ack ? ` Ack=${acknowledgment}` : ''} Win=${window}`;
    summarize(cursor, line, `${line.summary} [${flagNames}] Len=${length} ${numbers}`);
    if (headerLength > 20) line.summary = `${line.summary} ${readOptions(cursor, headerLength - 20)}`.trim();
    return { by: 'tcp', ports };
  },
};
