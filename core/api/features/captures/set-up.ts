// Makes and removes the rows of a capture, each time in one SET, as a manager would.
import { z } from 'zod';
import { parseEquation } from '../../../equation/equation.ts';
import { planChannel } from '../../../equation/channel.ts';
import { UserError } from '../../../base/errors.ts';
import { isEthernet } from '../../../rmon/rmon1/capture-groups.ts';
import { IN_SOFTWARE } from '../../../rmon/rmon1/channel-equations.ts';
import { filterSettings } from '../../../rmon/rmon1/filter.ts';
import type { Assignment } from '../../../rmon/mib/transaction.ts';
import type { Reading } from '../../../rmon/mib/values.ts';
import type { Application } from '../../../probe/application.ts';
import type { Probe } from '../../../probe/probe.ts';
import type { Session } from '../../../probe/session.ts';
import { freeIndexes } from '../../free-indexes.ts';
import { WINDOW_OWNER } from '../tables/edit.ts';
import { rowIndex, selection } from './inputs.ts';

const DEFAULT_OCTETS = 16e6;
const MAX_DESCRIPTION = 127;
/** The most of a packet that leaves room for the rest of a response in one Ethernet frame. */
const DOWNLOAD_SLICE = 1200;

export const captureRequest = {
  ...selection,
  buffer: z
    .object({
      octets: z.int32().min(1024).default(DEFAULT_OCTETS),
      wrap: z.boolean().default(true),
      slice: z.int32().min(0).default(0),
    })
    .prefault({}),
  trigger: z
    .discriminatedUnion('kind', [
      z.object({ kind: z.enum(['start', 'stop']), event: rowIndex }),
      z.object({
        kind: z.literal('record'),
        event: rowIndex,
        seconds: z.number().min(0).max(3600),
        folder: z.string().max(4096).optional(),
        repeat: z.boolean().default(false),
      }),
    ])
    .optional(),
};

type CaptureRequest = z.output<z.ZodObject<typeof captureRequest>>;

function created(
  { registry }: Probe,
  table: string,
  index: number,
  settings: Record<string, Reading | undefined>,
): Assignment[] {
  const status = `${table}Status`;
  return [
    ...registry.assignments([index], { [status]: 'createRequest', [`${table}Owner`]: WINDOW_OWNER, ...settings }),
    ...registry.assignments([index], { [status]: 'valid' }),
  ];
}

function descriptionOf(equation: string): string {
  const line = equation.trim().replace(/\s+/g, ' ');
  return line.length > MAX_DESCRIPTION ? `${line.slice(0, MAX_DESCRIPTION - 3)}...` : line;
}

/** The channel and its buffer get the same index. */
export function startCapture(
  session: Session,
  request: CaptureRequest,
  application: Application,
  bufferOwner = WINDOW_OWNER,
): { buffer: number } {
  const { probe } = session;
  const { directory, groups } = probe;
  const { filters, channels, buffers, equations } = groups.capture;
  const { equation, buffer, trigger } = request;
  const source = probe.sources.get(request.source);
  if (!source?.monitored) throw new UserError('Start capturing on an interface first.');
  if (trigger && !groups.events.control.row(trigger.event)?.active) throw new UserError('That alarm has been deleted.');
  const plan = request.channel
    ? { channel: request.channel }
    : planChannel(parseEquation(equation, directory), directory, isEthernet(source));
  const { acceptFailed, rows } = plan.channel;
  const recording = trigger?.kind === 'record' && {
    ...trigger,
    folder: application.triggers.prepareFolder(trigger.folder),
  };

  const used = [
    ...channels.all().map(({ id }) => id),
    ...filters.all().map(({ settings }) => settings.filterChannelIndex),
    ...buffers.all().flatMap(({ id, settings }) => [id, settings.bufferControlChannelIndex]),
  ];
  const [index] = freeIndexes(application.store, ['channelTable', 'bufferControlTable'], used, 1);
  const filterIndexes = freeIndexes(
    application.store,
    ['filterTable'],
    filters.all().map(({ id }) => id),
    rows.length,
  );
  equations.remember(index, equation.trim());
  probe.registry.set([
    ...rows.flatMap((row, i) =>
      created(probe, 'filter', filterIndexes[i], { filterChannelIndex: index, ...filterSettings(row) }),
    ),
    ...created(probe, 'channel', index, {
      channelIfIndex: source.ifIndex,
      channelAcceptType: acceptFailed ? 'acceptFailed' : 'acceptMatched',
      channelDataControl: trigger?.kind === 'start' ? 'off' : 'on',
      channelTurnOnEventIndex: trigger?.kind === 'start' ? trigger.event : 0,
      channelTurnOffEventIndex: trigger?.kind === 'stop' ? trigger.event : 0,
      channelDescription: descriptionOf(plan.whyWider ? IN_SOFTWARE + equation : equation),
    }),
    ...created(probe, 'bufferControl', index, {
      bufferControlChannelIndex: index,
      bufferControlOwner: bufferOwner,
      bufferControlFullAction: buffer.wrap || recording ? 'wrapWhenFull' : 'lockWhenFull',
      bufferControlCaptureSliceSize: buffer.slice,
      bufferControlDownloadSliceSize: DOWNLOAD_SLICE,
      bufferControlMaxOctetsRequested: buffer.octets,
    }),
  ]);
  if (recording) {
    const { event, seconds, folder, repeat } = recording;
    application.triggers.add(session, index, { event, seconds, folder, repeat });
  }
  application.workspace.countAgain(session);
  return { buffer: index };
}

/** The channel and its filters go too, unless they feed another buffer. */
export function removeCapture({ registry, groups }: Probe, channel: number, buffer: number | undefined): void {
  const { filters, buffers, equations } = groups.capture;
  const isShared = buffers
    .all()
    .some(({ id, settings }) => id !== buffer && settings.bufferControlChannelIndex === channel);
  const ownFilters = filters.all().filter(({ settings }) => settings.filterChannelIndex === channel);
  const ofChannel = [
    ...registry.assignments([channel], { channelStatus: 'invalid' }),
    ...ownFilters.flatMap(({ index }) => registry.assignments(index, { filterStatus: 'invalid' })),
  ];
  registry.set([
    ...(buffer === undefined ? [] : registry.assignments([buffer], { bufferControlStatus: 'invalid' })),
    ...(isShared ? [] : ofChannel),
  ]);
  if (!isShared) equations.remember(channel, undefined);
}
