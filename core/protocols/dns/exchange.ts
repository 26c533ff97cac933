import { type Parser, Role } from '../../decode/readers/message.ts';

export const DNS_HEADER = 12;
const NAME_ERROR = 3;

/** That a name does not exist is an answer like any other. */
export const dnsFailed = (responseCode: number): boolean => responseCode !== 0 && responseCode !== NAME_ERROR;

export const parseDns: Parser = (message, view, start, end) => {
  if (end - start < DNS_HEADER) return Role.none;
  message.id = view.getUint16(start);
  const flags = view.getUint16(start + 2);
  if (flags >= 0x8000) {
    message.code = flags & 0xf;
    message.failed = dnsFailed(message.code);
    return Role.response;
  }
  // Other traffic on this port seldom passes for a query with at most one question.
  if (view.getUint16(start + 4) > 1) return Role.none;
  message.subject = start + DNS_HEADER;
  return Role.request;
};
