import type { GroupContext } from '../context.ts';

export function dsmonGroups(_context: GroupContext): void {}
