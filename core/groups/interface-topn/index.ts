import type { GroupContext } from '../context.ts';

export function interfaceTopNGroup(_context: GroupContext): void {}
