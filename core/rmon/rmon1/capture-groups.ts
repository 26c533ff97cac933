import { LinkType } from '../../capture/packet.ts';
import { compileEquation, type Filter } from '../../equation/filter.ts';
import type { ChannelRows, FilterRow } from '../../equation/rows/filter-row.ts';
import { UserError } from '../../base/errors.ts';
import type { Unsubscribe } from '../../base/signal.ts';
import type { DataSource, Watcher } from '../sources/data-source.ts';
import type { GroupContext } from '../context.ts';
import type { CaptureBuffer } from './capture-buffer.ts';
import { type Buffers, captureGroup } from './capture.ts';
import { ChannelEquations, type ChannelMeaning, IN_SOFTWARE } from './channel-equations.ts';
import { ChannelFeed } from './channel-feed.ts';
import { AcceptType, type Channel, channelGroup, type Channels } from './channel.ts';
import type { Events } from './event.ts';
import { filterGroup, type Filters, rowsByChannel } from './filter.ts';

export const isEthernet = (source: DataSource | undefined): boolean =>
  (source?.linkType ?? LinkType.ethernet) === LinkType.ethernet;

/** Filters, channels and buffers. They name each other by index, and may come and go in any order. */
class CaptureGroups {
  readonly filters: Filters;
  readonly channels: Channels['control'];
  readonly buffers: Buffers;
  readonly equations: ChannelEquations;
  private filterRows: Map<number, FilterRow[]> | undefined;
  /** Grows with every change after which the feeds are out of date. */
  private revision = 0;
  private readonly software = new WeakMap<Channel, { text: string; filter: Filter }>();
  private watching: Unsubscribe[] = [];

  constructor(
    private readonly context: GroupContext,
    events: Events,
  ) {
    this.filters = filterGroup(context);
    const { control, turnedOn } = channelGroup(context, events);
    this.channels = control;
    this.equations = new ChannelEquations(context);
    this.buffers = captureGroup(context, (channel) => ({
      equation: () => this.equationOf(channel),
      source: () => this.sourceOf(channel),
    }));

    this.filters.changed.listen(() => {
      this.filterRows = undefined;
      this.revision++;
    });
    this.channels.changed.listen(() => this.connect());
    this.buffers.changed.listen(() => this.connect());
    context.sources.monitoring.listen(() => this.connect());
    context.directory.changed.listen(() => this.revision++);
    turnedOn.listen(({ buffers }) => buffers.forEach((buffer) => buffer.turnOn()));
  }

  buffer(index: number): CaptureBuffer {
    const buffer = this.buffers.row(index)?.state;
    if (!buffer) throw new UserError(`There is no capture buffer ${index}; it may have been deleted.`);
    return buffer;
  }

  rowsOf(channel: number): ChannelRows {
    const acceptFailed = this.channels.row(channel)?.settings.channelAcceptType === AcceptType.acceptFailed;
    return { acceptFailed, rows: (this.filterRows ??= rowsByChannel(this.filters)).get(channel) ?? [] };
  }

  sourceOf(channel: number): DataSource | undefined {
    const source = this.context.sources.get(this.channels.row(channel)?.settings.channelIfIndex ?? 0);
    return source?.monitored ? source : undefined;
  }

  equationOf(channel: number): string {
    return this.meaningOf(channel).text;
  }

  private isMarked(channel: number): boolean {
    return Buffer.from(this.channels.row(channel)?.settings.channelDescription ?? '')
      .toString()
      .startsWith(IN_SOFTWARE);
  }

  private meaningOf(channel: number): ChannelMeaning {
    return this.equations.meaningOf(
      channel,
      this.rowsOf(channel),
      this.isMarked(channel),
      isEthernet(this.sourceOf(channel)),
    );
  }

  /** What runs behind a channel's rows. It remembers earlier frames, so it outlives changes to other channels. */
  private softwareOf(channel: Channel): Filter | undefined {
    const meaning = this.isMarked(channel.row.id) ? this.meaningOf(channel.row.id) : undefined;
    if (!meaning?.inSoftware) return undefined;
    const known = this.software.get(channel);
    const filter = known?.text === meaning.text ? known.filter : compileEquation(meaning.text, this.context.directory);
    this.software.set(channel, { text: meaning.text, filter });
    return filter;
  }

  private connect(): void {
    const bufferRows = this.buffers.all();
    for (const channel of this.channels.states()) {
      const before = channel.buffers;
      channel.buffers = bufferRows.flatMap(({ state, settings }) =>
        state && settings.bufferControlChannelIndex === channel.row.id ? [state] : [],
      );
      for (const buffer of channel.buffers) if (channel.on && !before.includes(buffer)) buffer.turnOn();
    }
    for (const stop of this.watching) stop();
    this.watching = this.context.sources.all().flatMap((source) => {
      const channels = this.channels.states().filter(({ row }) => row.ifIndex === source.ifIndex);
      return channels.length > 0 ? [source.watch(this.watcherOf(source, channels))] : [];
    });
  }

  /** The feed is built at the next frame, since one SET may change a thousand rows. */
  private watcherOf(source: DataSource, channels: readonly Channel[]): Watcher {
    let feed: ChannelFeed | undefined;
    let revision = this.revision;
    return (frame, flow) => {
      if (feed === undefined || revision !== this.revision) {
        feed = new ChannelFeed(
          source,
          channels,
          channels.map(({ row }) => this.rowsOf(row.id)),
          channels.map((channel) => this.softwareOf(channel)),
          this.context.directory,
        );
        revision = this.revision;
      }
      feed.offer(frame, flow);
    };
  }
}

export const captureGroups = (context: GroupContext, events: Events): CaptureGroups =>
  new CaptureGroups(context, events);
