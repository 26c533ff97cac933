import type { GroupContext } from '../context.ts';

export function tcaGroup(_context: GroupContext): void {}
