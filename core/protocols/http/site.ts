import { ABSENT } from '../../decode/frame.ts';
import { NEEDS_MORE, type Payload, type SiteReader } from '../../decode/readers/content.ts';
import { CARRIAGE_RETURN, latin1 } from '../../decode/readers/text.ts';
import { capturedOf, hasText, hasWord, lineEnd, targetOf, u8 } from '../matching.ts';

const HOST = 'HOST:';
const AUTHORITY = /^(?:[a-z]+:\/\/)?(?:[^/@ ]*@)?([^/?# ]+)/i;

const textOf = ({ bytes, start }: Payload, from: number, to: number): string => latin1(bytes, start + from, start + to);

/** As RFC 9112 has it for a proxy, a target that names the server outranks the Host header. */
export const httpSite: SiteReader = {
  source: 'http',
  read(payload) {
    const target = targetOf(payload);
    if (target === ABSENT) return undefined;
    const captured = capturedOf(payload);
    let end = lineEnd(payload, 0, captured);
    if (end === ABSENT) return NEEDS_MORE;
    if (hasText(payload, 'CONNECT ') || hasWord(payload, 'HTTP://', target)) {
      return AUTHORITY.exec(textOf(payload, target, end))?.[1];
    }
    for (;;) {
      const line = end + (u8(payload, end) === CARRIAGE_RETURN ? 2 : 1);
      end = lineEnd(payload, line, captured);
      if (end === ABSENT) return NEEDS_MORE;
      if (end === line) return undefined;
      if (hasWord(payload, HOST, line)) return textOf(payload, line + HOST.length, end).trim() || undefined;
    }
  },
};
