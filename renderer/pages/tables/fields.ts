import type { Cell } from '../../../core/api/features/tables/cells.ts';
import type { FieldInfo, TableInfo } from '../../../core/api/features/tables/describe.ts';
import { formatCount, formatDuration } from '../../lib/index.ts';

const TICKS_PER_SECOND = 100;
const wordsOf = (name: string): string[] => name.match(/[A-Z]+(?![a-z])|[A-Z]?[a-z]+|\d+/g) ?? [name];

/** `etherStatsDropEvents` as "Drop Events": without the words that it shares with its table's name. */
export function titleOf({ key }: FieldInfo, { name }: Pick<TableInfo, 'name'>): string {
  const [words, tableWords] = [wordsOf(key), wordsOf(name)];
  let shared = 0;
  while (shared < words.length - 1 && words[shared] === tableWords[shared]) shared++;
  return shared === 0 ? key : words.slice(shared).join(' ');
}

export function textOf({ kind, name }: FieldInfo, cell: Cell | undefined): string {
  if (typeof cell !== 'number') return cell ?? '';
  if (kind === 'ticks') return cell === 0 ? '0' : formatDuration(cell / TICKS_PER_SECOND);
  return /(Index|Id|ID)$/.test(name) ? String(cell) : formatCount(cell);
}

export const isActive = (status: Cell | undefined): boolean => status === 'valid' || status === 'active';
