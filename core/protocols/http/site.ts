import { ABSENT } from '../../decode/frame.ts';
import { NEEDS_MORE, type Payload, type SiteReader } from '../../decode/readers/content.ts';
import { CARRIAGE_RETURN, SPACE } from '../../decode/readers/text.ts';
import { capturedOf, endOfLine, hasText, hasWord, isBetween, targetOf, textOf, u8 } from '../common/matching.ts';

const HOST = 'HOST:';
const AUTHORITY = /^(?:[a-z]+:\/\/)?(?:[^/@ ]*@)?([^/?# ]+)/i;

/** What `trim` takes for white space. */
const isBlank = (octet: number): boolean => octet === SPACE || isBetween(octet, 9, CARRIAGE_RETURN) || octet === 0xa0;

function trimmed(payload: Payload, start: number, end: number): string | undefined {
  while (start < end && isBlank(u8(payload, start))) start++;
  while (start < end && isBlank(u8(payload, end - 1))) end--;
  return start < end ? textOf(payload, start, end) : undefined;
}

/** It is read anew, since a slice would keep the whole line in memory. */
function authorityIn(payload: Payload, target: number, end: number): string | undefined {
  const [whole, name] = AUTHORITY.exec(textOf(payload, target, end)) ?? [];
  return whole && textOf(payload, target + whole.length - name.length, target + whole.length);
}

/** As RFC 9112 has it for a proxy, a target that names the server outranks the Host header. */
export const httpSite: SiteReader = {
  source: 'http',
  read(payload) {
    const target = targetOf(payload);
    if (target === ABSENT) return undefined;
    const captured = capturedOf(payload);
    let end = endOfLine(payload, 0, captured);
    if (end === ABSENT) return NEEDS_MORE;
    if (hasText(payload, 'CONNECT ') || hasWord(payload, 'HTTP://', target)) return authorityIn(payload, target, end);
    for (;;) {
      const line = end + (u8(payload, end) === CARRIAGE_RETURN ? 2 : 1);
      end = endOfLine(payload, line, captured);
      if (end === ABSENT) return NEEDS_MORE;
      if (end === line) return undefined;
      if (hasWord(payload, HOST, line)) return trimmed(payload, line + HOST.length, end);
    }
  },
};
