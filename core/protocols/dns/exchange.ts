import { type Parser, Role } from '../../decode/readers/message.ts';
import { HEADER } from './message.ts';

export const DNS_HEADER = HEADER.octets;
const NAME_ERROR = 3;

/** That a name does not exist is an answer like any other. */
export const dnsFailed = (responseCode: number): boolean => responseCode !== 0 && responseCode !== NAME_ERROR;

export const parseDns: Parser = (message, view, start, end) => {
  if (end - start < DNS_HEADER) return Role.none;
  message.id = view.getUint16(start);
  const flags = view.getUint16(start + HEADER.flags.offset);
  if (flags >= 0x8000) {
    message.code = flags & HEADER['flags.rcode'].mask;
    message.failed = dnsFailed(message.code);
    return Role.response;
  }
  // Other traffic on this port seldom passes for a query with at most one question.
  if (view.getUint16(start + HEADER['count.queries'].offset) > 1) return Role.none;
  message.subject = start + DNS_HEADER;
  return Role.request;
};
