import { type Parser, Role } from '../../decode/readers/message.ts';

const Offset = { transactionId: 4, clientAddress: 12, yourAddress: 16, hardwareAddress: 28, cookie: 236 } as const;
const COOKIE = 0x63825363;
const Option = { pad: 0, requestedAddress: 50, type: 53, serverId: 54, end: 255 } as const;
const Type = { discover: 1, offer: 2, request: 3, ack: 5, nak: 6, inform: 8 } as const;

/** RFC 2131. Discover and Offer are one transaction, Request or Inform and Ack another. */
export const parseDhcp: Parser = (message, view, start, end) => {
  if (end - start < Offset.cookie + 4 || view.getInt32(start + Offset.cookie) !== COOKIE) return Role.none;
  let type = 0;
  message.clientAddress = view.getInt32(start + Offset.yourAddress) || view.getInt32(start + Offset.clientAddress);
  for (let at = start + Offset.cookie + 4; at + 2 < end;) {
    const option = view.getUint8(at++);
    if (option === Option.end) break;
    if (option === Option.pad) continue;
    const length = view.getUint8(at++);
    if (option === Option.type) type = view.getUint8(at);
    else if (length === 4 && at + 4 <= end) {
      if (option === Option.serverId) message.serverAddress = view.getInt32(at);
      else if (option === Option.requestedAddress) message.clientAddress ||= view.getInt32(at);
    }
    at += length;
  }
  const step = type === Type.discover || type === Type.offer ? 0 : 1;
  const client = Math.imul(view.getInt32(start + Offset.hardwareAddress + 2), 0x9e3779b1);
  message.id = view.getInt32(start + Offset.transactionId) ^ client ^ (step << 16);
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
