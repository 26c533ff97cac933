import type { GroupContext } from '../context.ts';

export function trapDestinations(_context: GroupContext): void {}
