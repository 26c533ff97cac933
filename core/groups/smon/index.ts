import type { GroupContext } from '../context.ts';

export function smonGroups(_context: GroupContext): void {}
