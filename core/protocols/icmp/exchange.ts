import { type Parser, Role } from '../../decode/readers/message.ts';
import { BODY, ICMP_HEADER, V4, V6 } from './message.ts';

const echoParser =
  (types: { echo: number; echoReply: number }): Parser =>
  (message, view, start, end) => {
    if (end - start < BODY) return Role.none;
    message.id = view.getInt32(start + ICMP_HEADER.octets);
    const type = view.getUint8(start);
    if (type === types.echo) return Role.request;
    return type === types.echoReply ? Role.response : Role.none;
  };

export const parseEcho = echoParser(V4);
export const parseEchoV6 = echoParser(V6);
