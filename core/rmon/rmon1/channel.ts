import { RMON_MIB } from '../../../mibs/rmon-mib.ts';
import { RMON2_MIB } from '../../../mibs/rmon2-mib.ts';
import { augmented, type ControlRow } from '../mib/control-row.ts';
import { ControlTable } from '../mib/control-table.ts';
import { textOf } from '../mib/values.ts';
import { Signal } from '../../base/signal.ts';
import { IF_INDEX } from '../sources/data-source.ts';
import type { GroupContext } from '../context.ts';
import { NEVER_SHEDS, requireSource } from '../patterns/collection.ts';
import type { CaptureBuffer } from './capture-buffer.ts';
import type { Events } from './event.ts';

const MAX_CHANNELS = 256;

const CHANNEL = augmented(RMON_MIB.tables.channelTable, RMON2_MIB.tables.channel2Table);
const { columns } = CHANNEL;
export const AcceptType = columns.channelAcceptType.syntax.labels;
const DataControl = columns.channelDataControl.syntax.labels;
const EventStatus = columns.channelEventStatus.syntax.labels;

/** What a valid channel does, which events and matches change without a SET. */
export class Channel {
  matches = 0;
  on: boolean;
  eventStatus: number;
  readonly eventIndex: number;
  /** The valid buffers that it feeds. */
  buffers: readonly CaptureBuffer[] = [];

  constructor(
    readonly row: ControlRow<typeof CHANNEL, unknown>,
    private readonly events: Events,
    private readonly turnedOn: Signal<[channel: Channel]>,
  ) {
    this.on = row.settings.channelDataControl === DataControl.on;
    this.eventStatus = row.settings.channelEventStatus;
    this.eventIndex = row.settings.channelEventIndex;
  }

  get hasEventToFire(): boolean {
    return this.eventIndex !== 0 && this.on && this.eventStatus !== EventStatus.eventFired;
  }

  turn(on: boolean): void {
    const wasOn = this.on;
    this.on = on;
    if (on && !wasOn) this.turnedOn.emit(this);
  }

  /** RFC 2819 has no notification for a match, so the event can log it and switch channels, but sends nothing. */
  fireEvent(): void {
    if (!this.events.control.row(this.eventIndex)?.active) return;
    if (this.eventStatus === EventStatus.eventReady) this.eventStatus = EventStatus.eventFired;
    const about = textOf(this.row.settings.channelDescription);
    this.events.fire(this.eventIndex, {
      description: `Channel ${this.row.id} matched a packet${about && `: ${about}`}`,
    });
  }
}

export interface Channels {
  readonly control: ControlTable<typeof CHANNEL, Channel>;
  readonly turnedOn: Signal<[channel: Channel]>;
}

export function channelGroup(context: GroupContext, events: Events): Channels {
  const turnedOn: Channels['turnedOn'] = new Signal();
  const control: Channels['control'] = new ControlTable(context, {
    table: CHANNEL,
    maxRows: MAX_CHANNELS,
    defaults: {
      channelAcceptType: AcceptType.acceptMatched,
      channelTurnOnEventIndex: 0,
      channelTurnOffEventIndex: 0,
      channelEventIndex: 0,
      channelDescription: '',
    },
    unlocked: ['channelDataControl', 'channelEventStatus', 'channelDescription'],
    // Only a SET is checked: a saved channel comes back at once, and is fed when its interface is captured again.
    check: { channelIfIndex: (ifIndex) => void requireSource(context, [...IF_INDEX, ifIndex]) },
    start(row) {
      row.ifIndex = row.settings.channelIfIndex;
      return new Channel(row, events, turnedOn);
    },
    change({ settings }, channel, changed) {
      if (changed.includes('channelEventStatus')) channel.eventStatus = settings.channelEventStatus;
      if (changed.includes('channelDataControl')) channel.turn(settings.channelDataControl === DataControl.on);
    },
    columns: {
      channelDataControl: ({ state, settings }) =>
        state ? DataControl[state.on ? 'on' : 'off'] : settings.channelDataControl,
      channelEventStatus: ({ state, settings }) => state?.eventStatus ?? settings.channelEventStatus,
      channelMatches: ({ state }) => state?.matches ?? 0,
      channelDroppedFrames: NEVER_SHEDS,
      channelCreateTime: ({ createTime }) => createTime,
    },
  });

  events.fired.listen((eventIndex) => {
    for (const channel of control.states()) {
      const { channelTurnOnEventIndex, channelTurnOffEventIndex } = channel.row.settings;
      if (eventIndex === (channel.on ? channelTurnOffEventIndex : channelTurnOnEventIndex)) channel.turn(!channel.on);
    }
  });
  return { control, turnedOn };
}
