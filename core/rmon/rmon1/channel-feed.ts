import type { Directory } from '../../decode/directory/directory.ts';
import type { Flow } from '../../decode/flows/flow.ts';
import type { Frame } from '../../decode/frame.ts';
import type { Filter } from '../../equation/filter.ts';
import { ChannelMatcher, CHANNELS_PER_MATCHER } from '../../equation/rows/channel-matcher.ts';
import type { ChannelRows } from '../../equation/rows/filter-row.ts';
import type { DataSource } from '../sources/data-source.ts';
import type { Channel } from './channel.ts';

const PACKET_IDS = 0x7fffffff;

/** Offers each frame of one data source to its channels. */
export class ChannelFeed {
  private readonly matchers: ChannelMatcher[] = [];
  /** For each matcher, what runs behind its channels' rows. That sees every frame, since it may remember them. */
  private readonly software: { filter: Filter; bit: number }[][] = [];
  /** The channels that the present frame matched and that have something to do about it. */
  private readonly busy: Channel[];
  private readonly wasOn: boolean[];
  private readonly fires: boolean[];
  private packetId: number;

  constructor(
    private readonly source: DataSource,
    private readonly channels: readonly Channel[],
    rows: readonly ChannelRows[],
    software: readonly (Filter | undefined)[],
    directory: Directory,
  ) {
    for (let first = 0; first < rows.length; first += CHANNELS_PER_MATCHER) {
      this.matchers.push(new ChannelMatcher(rows.slice(first, first + CHANNELS_PER_MATCHER), directory));
      const own = software.slice(first, first + CHANNELS_PER_MATCHER);
      this.software.push(own.flatMap((filter, position) => (filter ? { filter, bit: 1 << position } : [])));
    }
    this.busy = [...channels];
    this.wasOn = channels.map(() => false);
    this.fires = channels.map(() => false);
    this.packetId = source.totals.total('packets') & PACKET_IDS;
  }

  offer(frame: Frame, flow: Flow): void {
    const { matchers, channels, busy, wasOn, fires } = this;
    let count = 0;
    for (let group = 0; group < matchers.length; group++) {
      let bits = matchers[group].match(frame, flow.stack);
      const software = this.software[group];
      for (let i = 0; i < software.length; i++) if (!software[i].filter(frame, flow)) bits &= ~software[i].bit;
      for (; bits !== 0; bits &= bits - 1) {
        const channel = channels[group * CHANNELS_PER_MATCHER + 31 - Math.clz32(bits & -bits)];
        channel.matches++;
        if (channel.eventIndex === 0 && channel.buffers.length === 0) continue;
        wasOn[count] = channel.on;
        fires[count] = channel.hasEventToFire;
        busy[count++] = channel;
      }
    }
    // Events first, so that a buffer gets both the packet that starts it and the one that stops it.
    for (let i = 0; i < count; i++) if (fires[i]) busy[i].fireEvent();
    for (let i = 0; i < count; i++) {
      const { on, buffers } = busy[i];
      if (!on && !wasOn[i]) continue;
      for (let j = 0; j < buffers.length; j++) buffers[j].add(frame, this.packetId, this.source);
    }
    this.packetId = (this.packetId + 1) & PACKET_IDS;
  }
}
