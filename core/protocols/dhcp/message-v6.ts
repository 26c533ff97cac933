// RFC 8415's message.
import { field, header, type Names } from '../../decode/fields/catalogue.ts';
import { hex } from '../../decode/fields/meanings.ts';

export const MESSAGES: Names = (
  ',Solicit,Advertise,Request,Confirm,Renew,Rebind,Reply,Release,Decline,Reconfigure,Information request,' +
  'Relay forward,Relay reply'
).split(',');
export const Type = { advertise: 2, reply: 7, relayForward: 12, relayReply: 13 } as const;
export const Option = {
  client: 1,
  server: 2,
  addresses: 3,
  address: 5,
  relayed: 9,
  status: 13,
  dns: 23,
  prefixes: 25,
  prefix: 26,
} as const;
export const OPTIONS: Names = {
  [Option.client]: 'Client',
  [Option.server]: 'Server',
  [Option.addresses]: 'Addresses',
  [Option.address]: 'Address',
  6: 'Requested options',
  8: 'Time elapsed',
  [Option.relayed]: 'Relayed message',
  [Option.status]: 'Status',
  [Option.dns]: 'DNS servers',
  [Option.prefixes]: 'Delegated prefixes',
  [Option.prefix]: 'Prefix',
};

/** A relay's message has no ID. */
export const HEADER = header('dhcpv6', {
  msgtype: field.uint(8, 'Message type', MESSAGES),
  xid: field.uint(24, 'Transaction ID', hex),
});
export const OPTION = header('dhcpv6.option', {
  type: field.uint(16, 'Option', OPTIONS),
  length: field.uint(16, 'Length'),
});
