import { type Parser, Role } from '../../decode/readers/message.ts';
import { ABSENT } from '../../decode/frame.ts';
import * as v6 from './message-v6.ts';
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

/** Solicit, Request, Confirm, Renew, Rebind, Release, Decline and Information-request. */
const V6_REQUESTS = [1, 3, 4, 5, 6, 8, 9, 11];

/** Between a client and its server or first relay. */
export const parseDhcpv6: Parser = (message, view, start, end) => {
  const { HEADER, OPTION } = v6;
  if (end - start < HEADER.octets) return Role.none;
  const type = view.getUint8(start);
  message.id = view.getInt32(start) & HEADER.xid.mask;
  if (type !== v6.Type.advertise && type !== v6.Type.reply)
    return V6_REQUESTS.includes(type) ? Role.request : Role.none;
  for (
    let at = start + HEADER.octets;
    at + OPTION.octets + 2 <= end;
    at += OPTION.octets + view.getUint16(at + OPTION.length.offset)
  ) {
    if (view.getUint16(at) === v6.Option.status) message.code = view.getUint16(at + OPTION.octets);
  }
  message.failed = message.code !== 0;
  return Role.response;
};
