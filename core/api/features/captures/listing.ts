import type { CaptureBuffer } from '../../../rmon/rmon1/capture-buffer.ts';
import type { Channel } from '../../../rmon/rmon1/channel.ts';
import { eventName } from '../../../rmon/rmon1/event.ts';
import { textOf } from '../../../rmon/mib/values.ts';
import type { Application } from '../../../probe/application.ts';
import type { Probe } from '../../../probe/probe.ts';
import type { Session } from '../../../probe/session.ts';
import type { Recorder } from '../../../probe/triggers/recorder.ts';
import { printable } from '../../../base/text/printable.ts';
import { formatCount, formatDuration } from '../../../base/text/units.ts';
import { WINDOW_OWNER } from '../tables/edit.ts';

const MAX_TEXT_SHOWN = 500;

type State = 'capturing' | 'counting' | 'waiting' | 'triggered' | 'full' | 'stopped' | 'finished' | 'inactive';

/** A buffer with its channel, or a channel that has none. */
export interface Listed {
  readonly channel: number;
  readonly equation: string;
  readonly state: State;
  readonly on: boolean;
  readonly matches: number;
  readonly notes: readonly string[];
  readonly failure?: string;
  /** Its interface may merge packets, which count once here and one by one in the totals. */
  readonly merges: boolean;
  readonly buffer?: {
    readonly index: number;
    readonly packets: number;
    readonly used: number;
    readonly capacity: number;
    readonly unsaved: boolean;
  };
}

/** The packets of a file are safe in that file. */
export const isUnsaved = ({ kind }: Session, buffer: CaptureBuffer): boolean =>
  buffer.unsaved && (kind === 'live' || kind === 'stdin');

export const shortEquation = (equation: string): string =>
  equation.length > MAX_TEXT_SHOWN ? `${equation.slice(0, MAX_TEXT_SHOWN)}…` : equation;

export const eventLabel = ({ groups }: Probe, index: number): string => eventName(groups.events, index);

function stateOf(session: Session, channel?: Channel, buffer?: CaptureBuffer, recorder?: Recorder): State {
  if (!channel || !session.probe.groups.capture.sourceOf(channel.row.id)) return 'inactive';
  if (recorder?.triggered) return 'triggered';
  if (buffer?.locked) return 'full';
  if (session.state === 'done' || session.state === 'failed') return 'finished';
  if (!buffer) return 'counting';
  if (channel.on) return recorder ? 'waiting' : 'capturing';
  return channel.row.settings.channelTurnOnEventIndex === 0 ? 'stopped' : 'waiting';
}

function channelNotes(probe: Probe, index: number): (string | false)[] {
  const { capture } = probe.groups;
  const settings = capture.channels.row(index)?.settings;
  if (!settings) return ['Nothing feeds it'];
  const [owner, description] = [settings.channelOwner, settings.channelDescription].map((text) =>
    printable(textOf(text)),
  );
  const { channelTurnOnEventIndex: start, channelTurnOffEventIndex: stop } = settings;
  return [
    `No. ${index} on ${capture.sourceOf(index)?.link.name ?? "an interface that isn't being captured"}`,
    owner !== WINDOW_OWNER && `made by ${owner || 'a manager'}`,
    owner !== WINDOW_OWNER && description,
    start > 0 && `starts at “${eventLabel(probe, start)}”`,
    stop > 0 && `stops at “${eventLabel(probe, stop)}”`,
  ];
}

function recorderNote(probe: Probe, { recording, lastFile, files }: Recorder): string {
  if (lastFile) return `saved as ${lastFile}${files > 1 ? ` (${formatCount(files)} files so far)` : ''}`;
  const when = recording.seconds > 0 ? `${formatDuration(recording.seconds)} after` : 'at';
  return `saves itself ${when} “${eventLabel(probe, recording.event)}”`;
}

function listed(session: Session, { triggers }: Application, channelIndex: number, index?: number): Listed {
  const { probe } = session;
  const { capture } = probe.groups;
  const channel = capture.channels.row(channelIndex)?.state;
  const buffer = index === undefined ? undefined : capture.buffer(index);
  const recorder = index === undefined ? undefined : triggers.recorder(session, index);
  const notes = [
    ...channelNotes(probe, channelIndex),
    recorder && recorderNote(probe, recorder),
    buffer?.drops && `${formatCount(buffer.drops)} frames were dropped by the capture`,
  ];
  return {
    channel: channelIndex,
    equation: shortEquation(capture.equationOf(channelIndex)),
    state: stateOf(session, channel, buffer, recorder),
    on: channel?.on ?? false,
    matches: channel?.matches ?? 0,
    notes: notes.filter((note): note is string => Boolean(note)),
    failure: recorder?.failure,
    merges: capture.sourceOf(channelIndex)?.splitsOffloads ?? false,
    buffer: buffer && {
      index: index ?? 0,
      packets: buffer.count,
      used: buffer.ring.used,
      capacity: buffer.ring.capacity,
      unsaved: isUnsaved(session, buffer),
    },
  };
}

export function listCaptures(session: Session, application: Application): Listed[] {
  const { channels, buffers } = session.probe.groups.capture;
  const withBuffers = buffers
    .all()
    .filter(({ active }) => active)
    .map(({ id, settings }) => listed(session, application, settings.bufferControlChannelIndex, id));
  const bare = channels.all().filter(({ id }) => !withBuffers.some(({ channel }) => channel === id));
  return [...withBuffers, ...bare.map(({ id }) => listed(session, application, id))].sort(
    (a, b) => a.channel - b.channel,
  );
}
