import { type Parser, Role } from '../../decode/readers/message.ts';
import { HEADER, isFailure } from './message.ts';

export const parseDns: Parser = (message, view, start, end) => {
  if (end - start < HEADER.octets) return Role.none;
  message.id = view.getUint16(start);
  const flags = view.getUint16(start + HEADER.flags.offset);
  if (flags >= 0x8000) {
    message.code = flags & HEADER['flags.rcode'].mask;
    message.failed = isFailure(message.code);
    return Role.response;
  }
  // Other traffic on this port seldom passes for a query with at most one question.
  if (view.getUint16(start + HEADER['count.queries'].offset) > 1) return Role.none;
  message.subject = start + HEADER.octets;
  return Role.request;
};
