import type { GroupContext } from '../context.ts';
import type { Events } from './event.ts';

export function captureGroups(_context: GroupContext, _events: Events): void {}
