import { type Cursor, flag, hex, nameIn, type Names, seconds } from '../../decode/fields/cursor.ts';
import { type Protocol, summarize } from '../../decode/fields/protocol.ts';

const MAGIC_COOKIE = 0x63825363;
const [PAD, HOST_NAME, REQUESTED_ADDRESS, MESSAGE_TYPE, END] = [0, 12, 50, 53, 255];
const MESSAGES: Names = {
  1: 'Discover',
  2: 'Offer',
  3: 'Request',
  4: 'Decline',
  5: 'ACK',
  6: 'NAK',
  7: 'Release',
  8: 'Inform',
};

type Reader = (cursor: Cursor, name: string, label: string) => string;
const addresses: Reader = (cursor, name, label) => cursor.repeat(() => cursor.address(4, name, label)).join(', ');
const text: Reader = (cursor, name, label) => cursor.paddedText(cursor.remaining, name, label);
const duration: Reader = (cursor, name, label) => seconds(cursor.uint(4, name, label, seconds));
const size: Reader = (cursor, name, label) => String(cursor.uint(2, name, label));
const messageType: Reader = (cursor, name, label) => nameIn(MESSAGES, cursor.uint(1, name, label, MESSAGES), 'Type');
const requests: Reader = (cursor, name) => cursor.repeat(() => cursor.uint(1, name, 'Option', LABELS)).join(', ');

const OPTIONS: Record<number, readonly [label: string, name?: string, read?: Reader] | undefined> = {
  1: ['Subnet mask', 'subnet_mask', addresses],
  3: ['Router', 'router', addresses],
  6: ['DNS server', 'domain_name_server', addresses],
  [HOST_NAME]: ['Host name', 'hostname', text],
  15: ['Domain name', 'domain_name', text],
  26: ['MTU', 'interface_mtu', size],
  28: ['Broadcast address', 'broadcast_address', addresses],
  42: ['NTP server', 'ntp_server', addresses],
  43: ['Vendor information'],
  [REQUESTED_ADDRESS]: ['Requested address', 'requested_ip_address', addresses],
  51: ['Lease time', 'ip_address_lease_time', duration],
  [MESSAGE_TYPE]: ['Message type', 'dhcp', messageType],
  54: ['Server', 'dhcp_server_id', addresses],
  55: ['Requested options', 'request_list_item', requests],
  56: ['Message', 'message', text],
  57: ['Maximum message size', 'dhcp_max_message_size', size],
  58: ['Renewal time', 'renewal_time_value', duration],
  59: ['Rebinding time', 'rebinding_time_value', duration],
  60: ['Vendor class', 'vendor_class_id', text],
  61: ['Client identifier'],
  81: ['Client domain name'],
  82: ['Relay information'],
  119: ['Domain search list'],
  121: ['Static routes'],
};
const LABELS: Names = Object.fromEntries(Object.entries(OPTIONS).map(([code, option]) => [code, option?.[0] ?? '']));

function readOptions(cursor: Cursor): Record<number, string | undefined> {
  const values: Record<number, string> = {};
  while (cursor.remaining > 0 && cursor.peek(1) !== END) {
    const code = cursor.peek(1);
    if (code === PAD) {
      cursor.take(1);
      continue;
    }
    const [label, name, read] = OPTIONS[code] ?? [`Option ${code}`];
    values[code] = cursor.group('', label, () => {
      cursor.uint(1, 'dhcp.option.type', 'Option');
      const length = cursor.uint(1, 'dhcp.option.length', 'Length');
      return cursor.within(length, () => read?.(cursor, `dhcp.option.${name}`, label));
    });
  }
  if (cursor.remaining > 0) cursor.uint(1, 'dhcp.option.end', 'End');
  cursor.opaque(cursor.remaining, '', 'Padding');
  return values;
}

export const dhcp: Protocol = {
  name: 'dhcp',
  column: 'DHCP',
  title: 'Dynamic Host Configuration Protocol',
  dissect(cursor, line) {
    line.tone = 'naming';
    const isRequest = cursor.uint(1, 'dhcp.type', 'Operation', { 1: 'Request', 2: 'Reply' }) === 1;
    summarize(cursor, line, isRequest ? 'Boot request' : 'Boot reply');
    cursor.uint(1, 'dhcp.hw.type', 'Hardware type', { 1: 'Ethernet' });
    const macSize = Math.min(cursor.uint(1, 'dhcp.hw.len', 'Hardware address length'), 16);
    cursor.uint(1, 'dhcp.hops', 'Hops');
    const id = cursor.uint(4, 'dhcp.id', 'Transaction ID', hex);
    // Some Windows clients send this in the wrong byte order.
    const [high, low] = cursor.take(2);
    const elapsed = low === 0 ? high : high * 256 + low;
    cursor.add(2, 'dhcp.secs', 'Time elapsed', elapsed, seconds(elapsed));
    cursor.bits(2, [0x8000, 'dhcp.flags.bc', 'Broadcast', flag]);
    cursor.address(4, 'dhcp.ip.client', 'Client address');
    const assigned = cursor.address(4, 'dhcp.ip.your', 'Assigned address');
    cursor.address(4, 'dhcp.ip.server', 'Next server');
    cursor.address(4, 'dhcp.ip.relay', 'Relay');
    cursor.address(macSize, 'dhcp.hw.mac_addr', 'Client MAC address');
    cursor.opaque(16 - macSize, 'dhcp.hw.addr_padding', 'Padding');
    cursor.paddedText(64, 'dhcp.server', 'Server name');
    cursor.paddedText(128, 'dhcp.file', 'Boot file');
    if (cursor.remaining < 4 || cursor.peek(4) !== MAGIC_COOKIE) return;
    cursor.address(4, 'dhcp.cookie', 'Magic cookie');
    const options = readOptions(cursor);
    const address = assigned === '0.0.0.0' ? options[REQUESTED_ADDRESS] : assigned;
    if (options[MESSAGE_TYPE] === 'NAK') line.tone = 'problem';
    const parts = [options[MESSAGE_TYPE] ?? line.summary, hex(id), address, options[HOST_NAME]];
    summarize(cursor, line, parts.filter(Boolean).join(' '));
  },
};
