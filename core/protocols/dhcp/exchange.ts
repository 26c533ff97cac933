import { type Parser, Role } from '../../decode/readers/message.ts';
import { ABSENT } from '../../decode/frame.ts';
import { DHCP, findOption, hasOptions, Option, Type, typeOf } from './message.ts';

const addressAt = (view: DataView, at: number): number => (at === ABSENT ? 0 : view.getInt32(at));

/** Discover and Offer are one transaction, Request or Inform and Ack another. */
export const parseDhcp: Parser = (message, view, start, end) => {
  if (!hasOptions(view, start, end)) return Role.none;
  const type = typeOf(view, start, end);
  message.serverAddress = addressAt(view, findOption(view, start, end, Option.serverId, 4));
  message.clientAddress =
    view.getInt32(start + DHCP['ip.your'].offset) ||
    view.getInt32(start + DHCP['ip.client'].offset) ||
    addressAt(view, findOption(view, start, end, Option.requestedAddress, 4));
  const step = type === Type.discover || type === Type.offer ? 0 : 1;
  const client = Math.imul(view.getInt32(start + DHCP['hw.mac_addr'].offset + 2), 0x9e3779b1);
  message.id = view.getInt32(start + DHCP.id.offset) ^ client ^ (step << 16);
  message.failed = type === Type.nak;
  if (type === Type.discover || type === Type.request || type === Type.inform) return Role.request;
  return type === Type.offer || type === Type.ack || type === Type.nak ? Role.response : Role.none;
};

const V6Type = { advertise: 2, reply: 7 } as const;
/** Solicit, Request, Confirm, Renew, Rebind, Release, Decline and Information-request. */
const V6_REQUESTS = [1, 3, 4, 5, 6, 8, 9, 11];
const V6_STATUS_OPTION = 13;

/** RFC 8415, between a client and its server or first relay. */
export const parseDhcpv6: Parser = (message, view, start, end) => {
  if (end - start < 4) return Role.none;
  const type = view.getUint8(start);
  message.id = view.getInt32(start) & 0xffffff;
  if (type !== V6Type.advertise && type !== V6Type.reply) return V6_REQUESTS.includes(type) ? Role.request : Role.none;
  for (let at = start + 4; at + 6 <= end; at += 4 + view.getUint16(at + 2)) {
    if (view.getUint16(at) === V6_STATUS_OPTION) message.code = view.getUint16(at + 4);
  }
  message.failed = message.code !== 0;
  return Role.response;
};
