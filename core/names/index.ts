import type { GroupContext } from '../groups/context.ts';

export function learnNames(_context: GroupContext): { nameOf(address: ArrayLike<number>): string | undefined } {
  return { nameOf: () => undefined };
}
