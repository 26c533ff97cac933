import type { Directory } from '../../decode/directory/directory.ts';
import type { Stack } from '../../decode/directory/stack.ts';
import type { Frame } from '../../decode/frame.ts';
import type { ChannelRows } from './filter-row.ts';
import { treeOf, type RowTree, type TreeRow } from './row-tree.ts';

/** The verdicts have to fit in a small integer. */
export const CHANNELS_PER_MATCHER = 30;

/** Runs the rows of several channels at once. What they ask of protocols is settled once for each stack. */
export class ChannelMatcher {
  private readonly rows: readonly TreeRow[];
  private readonly inverted: number;
  private readonly byStack: (RowTree | undefined)[] = [];
  /** Stacks that differ only in protocols that no row names share a tree. */
  private readonly byProtocols = new Map<string, RowTree>();
  private readonly named: ReadonlySet<number>;

  constructor(channels: readonly ChannelRows[], directory: Directory) {
    this.rows = channels.flatMap(({ rows }, position) =>
      rows.map((row) => ({
        row,
        // A row without data passes even where the header is missing, as in a later fragment.
        anchor: row.data.length > 0 ? directory.withLocalIndex(row.dataProtocol) : undefined,
        bit: 1 << position,
      })),
    );
    this.inverted = channels.reduce((bits, { acceptFailed }, position) => bits | (Number(acceptFailed) << position), 0);
    this.named = new Set(this.rows.flatMap(({ row }) => [row.dataProtocol, row.protocol]));
  }

  /** Bit `n` is set if channel `n` accepts the frame. */
  match(frame: Frame, stack: Stack): number {
    return (this.byStack[stack.id] ?? this.treeFor(stack))(frame) ^ this.inverted;
  }

  private treeFor(stack: Stack): RowTree {
    const present = [
      0,
      ...stack.protocols.map(({ localIndex }) => localIndex).filter((index) => this.named.has(index)),
    ];
    const tree =
      this.byProtocols.get(String(present)) ??
      treeOf(this.rows.filter(({ row }) => present.includes(row.dataProtocol) && present.includes(row.protocol)));
    this.byProtocols.set(String(present), tree);
    while (this.byStack.length < stack.id) this.byStack.push(undefined);
    return (this.byStack[stack.id] = tree);
  }
}
