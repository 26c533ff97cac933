import type { Definition } from '../decode/definition.ts';
import { ABSENT } from '../decode/frame.ts';
import type { Payload } from '../decode/readers/content.ts';
import { isDigit } from '../decode/readers/text.ts';
import { hasText, startingWith, u8 } from './common/matching.ts';

/** Where a line of `mark` and a number ends, or `ABSENT`. */
function pastCount(payload: Payload, mark: string, at: number): number {
  if (!hasText(payload, mark, at)) return ABSENT;
  let end = at + 1;
  while (end - at < 10 && isDigit(u8(payload, end))) end++;
  return end > at + 1 && hasText(payload, '\r\n', end) ? end + 2 : ABSENT;
}

/** A command is an array of strings, each after its length. */
export const REDIS: Definition = {
  name: 'resp',
  application: 'redis',
  ports: [['redis', 'tcp', 6379, 12441]],
  signature: startingWith('tcp', '*', (payload) => pastCount(payload, '$', pastCount(payload, '*', 0)) !== ABSENT),
};
