import type { GroupContext } from '../context.ts';
import type { learnNames } from '../../names/index.ts';
import type { Events } from '../rmon/event.ts';

export function applicationGroups(
  _context: GroupContext,
  _events: Events,
  _names: ReturnType<typeof learnNames>,
): void {}
