import { HC_RMON_MIB } from '../../../mibs/hc-rmon-mib.ts';
import { RMON_MIB } from '../../../mibs/rmon-mib.ts';
import { Packet } from '../../capture/packet.ts';
import { MEBIBYTE } from '../mib/budget.ts';
import type { ControlRow, Settings } from '../mib/control-row.ts';
import { ControlTable } from '../mib/control-table.ts';
import { numbered, type Rows, walked } from '../mib/rows.ts';
import { SetError } from '../mib/set-error.ts';
import { MAX_INTEGER32 } from '../mib/values.ts';
import { ticksOf } from '../../base/time/clock.ts';
import type { GroupContext } from '../context.ts';
import { CaptureBuffer, type Origin } from './capture-buffer.ts';

const { bufferControlTable, captureBufferTable } = RMON_MIB.tables;
const FullAction = bufferControlTable.columns.bufferControlFullAction.syntax.labels;
const FullStatus = bufferControlTable.columns.bufferControlFullStatus.syntax.labels;

const MAX_BUFFERS = 256;
const AS_MANY_AS_POSSIBLE = -1;
/** What a request for as many octets as possible gets, if the budget has it. */
const DEFAULT_OCTETS = 64 * MEBIBYTE;

type BufferSettings = Settings<typeof bufferControlTable>;
export type Buffers = ControlTable<typeof bufferControlTable, CaptureBuffer>;

interface Stored {
  readonly buffer: CaptureBuffer;
  readonly number: number;
  readonly settings: BufferSettings;
}

/** captureBufferIndex starts again at 1 after 2147483647, so the newest packets may come first in a walk. */
function storedRows(buffer: CaptureBuffer, settings: BufferSettings): Rows<Stored> {
  const lapOf = (number: number): number => Math.floor((number - 1) / MAX_INTEGER32) * MAX_INTEGER32;
  const [newer, older] = [lapOf(buffer.last), lapOf(buffer.first)].map((lap) =>
    numbered(Math.max(1, buffer.first - lap), Math.min(MAX_INTEGER32, buffer.last - lap), (index) => ({
      buffer,
      settings,
      number: lap + index,
    })),
  );
  return walked({
    get: (index) => newer.get(index) ?? older.get(index),
    next: (after) => newer.next(after) ?? older.next(after),
  });
}

const atLeast =
  (least: number, column: string) =>
  (value: number): void => {
    if (value < least) throw new SetError('wrongValue', `${column} can't be below ${least}`);
  };

function applySize({ grant, settings }: ControlRow<typeof bufferControlTable, unknown>, buffer: CaptureBuffer): number {
  const requested = settings.bufferControlMaxOctetsRequested;
  const granted = grant.reserve(requested === AS_MANY_AS_POSSIBLE ? DEFAULT_OCTETS : requested, 1);
  buffer.resize(granted);
  return granted;
}

function servePackets({ registry }: GroupContext, control: Buffers): void {
  const packet = new Packet();
  const packetOf = ({ buffer, number }: Stored): Packet => (buffer.read(number, packet), packet);
  const rows = control.data((buffer, { settings }) => (buffer.count > 0 ? storedRows(buffer, settings) : undefined));
  registry.table(
    captureBufferTable,
    rows,
    {
      captureBufferPacketID: ({ buffer, number }) => buffer.ring.factsOf(number).id,
      captureBufferPacketData(stored) {
        const { bytes, start, capturedLength } = packetOf(stored);
        const { bufferControlDownloadOffset: offset, bufferControlDownloadSliceSize: size } = stored.settings;
        return bytes.slice(start + offset, start + Math.min(capturedLength, offset + size));
      },
      captureBufferPacketLength: ({ buffer, number }) => buffer.ring.factsOf(number).octets,
      captureBufferPacketTime: (stored) => stored.buffer.ageOf(packetOf(stored)).milliseconds,
      captureBufferPacketStatus: ({ buffer, number }) => buffer.ring.factsOf(number).status,
    },
    { secret: ['captureBufferPacketData'] },
  );
  registry.table(HC_RMON_MIB.tables.captureBufferHighCapacityTable, rows, {
    captureBufferPacketHighCapacityTime: (stored) => stored.buffer.ageOf(packetOf(stored)).nanoseconds,
  });
}

export function captureGroup(context: GroupContext, originOf: (channelIndex: number) => Origin): Buffers {
  const granted = new WeakMap<CaptureBuffer, number>();
  const control: Buffers = new ControlTable(context, {
    table: bufferControlTable,
    needsMemory: true,
    maxRows: MAX_BUFFERS,
    defaults: { bufferControlFullAction: FullAction.lockWhenFull },
    unlocked: [
      'bufferControlFullAction',
      'bufferControlDownloadSliceSize',
      'bufferControlDownloadOffset',
      'bufferControlMaxOctetsRequested',
    ],
    check: {
      bufferControlCaptureSliceSize: atLeast(0, 'bufferControlCaptureSliceSize'),
      bufferControlDownloadSliceSize: atLeast(0, 'bufferControlDownloadSliceSize'),
      bufferControlDownloadOffset: atLeast(0, 'bufferControlDownloadOffset'),
      bufferControlMaxOctetsRequested: atLeast(AS_MANY_AS_POSSIBLE, 'bufferControlMaxOctetsRequested'),
    },
    start(row) {
      const { bufferControlChannelIndex, bufferControlCaptureSliceSize, bufferControlFullAction } = row.settings;
      const buffer = new CaptureBuffer(
        context.clock,
        originOf(bufferControlChannelIndex),
        bufferControlCaptureSliceSize,
      );
      buffer.wraps = bufferControlFullAction === FullAction.wrapWhenFull;
      granted.set(buffer, applySize(row, buffer));
      return buffer;
    },
    change(row, buffer, changed) {
      buffer.wraps = row.settings.bufferControlFullAction === FullAction.wrapWhenFull;
      if (changed.includes('bufferControlMaxOctetsRequested')) granted.set(buffer, applySize(row, buffer));
    },
    columns: {
      bufferControlFullStatus: ({ state }) => (state?.full ? FullStatus.full : FullStatus.spaceAvailable),
      bufferControlMaxOctetsGranted({ state, settings: { bufferControlMaxOctetsRequested: requested } }) {
        if (requested === AS_MANY_AS_POSSIBLE) return requested;
        return state ? granted.get(state) : context.budget.quote(requested, 1);
      },
      bufferControlCapturedPackets: ({ state }) => state?.count ?? 0,
      bufferControlTurnOnTime: ({ state }) => ticksOf(state?.turnOnTime ?? 0),
    },
  });
  servePackets(context, control);
  return control;
}
