import { field, fields, type FieldSpec, type Names } from '../../decode/fields/catalogue.ts';
import type { Cursor } from '../../decode/fields/cursor.ts';
import { hex, nameIn, seconds } from '../../decode/fields/meanings.ts';
import { summarize, textIn, tree } from '../../decode/fields/protocol.ts';
import { DHCP, hasOptions, Option, Type, typeOf } from './message.ts';

const MESSAGES: Names = ',Discover,Offer,Request,Decline,ACK,NAK,Release,Inform'.split(',');
const LONGEST_ADDRESS = 16;

const OPTION = fields('dhcp.option', {
  type: field.uint(8, 'Option'),
  length: field.uint(8, 'Length'),
  value: field.bytes('Value'),
  end: field.uint(8, 'End'),
  subnet_mask: field.ipv4('Subnet mask'),
  router: field.ipv4('Router'),
  domain_name_server: field.ipv4('DNS server'),
  hostname: field.text('Host name'),
  domain_name: field.text('Domain name'),
  interface_mtu: field.uint(16, 'MTU'),
  broadcast_address: field.ipv4('Broadcast address'),
  ntp_server: field.ipv4('NTP server'),
  requested_ip_address: field.ipv4('Requested address'),
  ip_address_lease_time: field.uint(32, 'Lease time', seconds),
  dhcp: field.uint(8, 'Message type', MESSAGES),
  dhcp_server_id: field.ipv4('Server'),
  request_list_item: field.uint(8, 'Requested option', (code) => `${labelOf(code)} (${code})`),
  message: field.text('Message'),
  dhcp_max_message_size: field.uint(16, 'Maximum message size'),
  renewal_time_value: field.uint(32, 'Renewal time', seconds),
  rebinding_time_value: field.uint(32, 'Rebinding time', seconds),
  vendor_class_id: field.text('Vendor class'),
  tftp_server_name: field.text('TFTP server'),
  bootfile_name: field.text('Boot file'),
});

/** By code: the field of its values, or only a label. */
const OPTIONS: Record<number, FieldSpec | string | undefined> = {
  1: OPTION.subnet_mask,
  3: OPTION.router,
  6: OPTION.domain_name_server,
  [Option.hostName]: OPTION.hostname,
  15: OPTION.domain_name,
  26: OPTION.interface_mtu,
  28: OPTION.broadcast_address,
  42: OPTION.ntp_server,
  43: 'Vendor information',
  [Option.requestedAddress]: OPTION.requested_ip_address,
  51: OPTION.ip_address_lease_time,
  [Option.type]: OPTION.dhcp,
  [Option.serverId]: OPTION.dhcp_server_id,
  55: OPTION.request_list_item,
  56: OPTION.message,
  57: OPTION.dhcp_max_message_size,
  58: OPTION.renewal_time_value,
  59: OPTION.rebinding_time_value,
  60: OPTION.vendor_class_id,
  61: 'Client identifier',
  66: OPTION.tftp_server_name,
  67: OPTION.bootfile_name,
  81: 'Client domain name',
  82: 'Relay information',
  119: 'Domain search list',
  121: 'Static routes',
};

function labelOf(code: number): string {
  const option = OPTIONS[code] ?? `Option ${code}`;
  return typeof option === 'string' ? option : option.label;
}

function readValue(cursor: Cursor, spec: FieldSpec | string | undefined): string {
  if (!cursor.isShown) cursor.preview(OPTION.value);
  if (typeof spec !== 'object') return '';
  return spec.type === 'text'
    ? cursor.paddedText(spec, cursor.remaining)
    : cursor.repeat(() => cursor.read(spec)).join(', ');
}

function readOptions(cursor: Cursor): Record<number, string | undefined> {
  const values: Record<number, string> = {};
  while (cursor.remaining > 0 && cursor.peek(1) !== Option.end) {
    const code = cursor.peek(1);
    if (code === Option.pad) cursor.pass(1);
    else
      values[code] = cursor.group(labelOf(code), () => {
        cursor.uint(OPTION.type);
        return cursor.within(cursor.uint(OPTION.length), () => readValue(cursor, OPTIONS[code]));
      });
  }
  if (cursor.remaining > 0) cursor.uint(OPTION.end);
  cursor.opaque(cursor.remaining, 'Padding');
  return values;
}

export const dhcp = tree({
  name: 'dhcp',
  column: 'DHCP',
  title: 'Dynamic Host Configuration Protocol',
  dissect(cursor, line) {
    const { bytes, position: start, end } = cursor;
    line.tone = 'naming';
    summarize(cursor, line, cursor.uint(DHCP.type) === 1 ? 'Boot request' : 'Boot reply');
    const [, macSize, , id] = [DHCP['hw.type'], DHCP['hw.len'], DHCP.hops, DHCP.id].map((spec) => cursor.uint(spec));
    // Some Windows clients send this in the wrong byte order.
    const [high, low] = cursor.take(2);
    cursor.add(DHCP.secs, 2, low === 0 ? high : high * 256 + low);
    const flags = cursor.uint(DHCP.flags);
    cursor.add(DHCP['flags.bc'], DHCP.flags.size, flags >> 15);
    for (const spec of [DHCP['ip.client'], DHCP['ip.your'], DHCP['ip.server'], DHCP['ip.relay']]) cursor.read(spec);
    cursor.read(DHCP['hw.mac_addr'], Math.min(macSize, LONGEST_ADDRESS));
    cursor.read(DHCP['hw.addr_padding'], Math.max(LONGEST_ADDRESS - macSize, 0));
    cursor.paddedText(DHCP.server);
    cursor.paddedText(DHCP.file);
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    if (!hasOptions(view, start, end)) return;
    cursor.read(DHCP.cookie);
    const options = readOptions(cursor);
    const type = typeOf(view, start, end);
    const address =
      DHCP['ip.your'].in(bytes, start) === 0
        ? options[Option.requestedAddress]
        : textIn(cursor, start, DHCP['ip.your']);
    if (type === Type.nak) line.tone = 'problem';
    const parts = [type ? nameIn(MESSAGES, type, 'Type') : line.summary, hex(id), address, options[Option.hostName]];
    summarize(cursor, line, parts.filter(Boolean).join(' '));
  },
});
