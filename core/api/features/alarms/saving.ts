// The buffer that an alarm keeps for "save the packets". It comes and goes with the alarm.
import { EquationError } from '../../../equation/error.ts';
import type { Application } from '../../../probe/application.ts';
import type { Probe } from '../../../probe/probe.ts';
import type { Session } from '../../../probe/session.ts';
import { textOf } from '../../../rmon/mib/values.ts';
import { removeCapture, startCapture } from '../captures/set-up.ts';
import { WINDOW_OWNER } from '../tables/edit.ts';
import type { AlarmRow } from './alarm-rows.ts';

const SECONDS_AFTER = 10;
const [LEAST_OCTETS, MOST_OCTETS] = [16e6, 64e6];

interface Saving {
  readonly source: number;
  readonly equation: string | undefined;
  readonly event: number;
  readonly folder: string;
  /** Octets in the interval that raises the alarm, where that is known. */
  readonly expected: number;
}

const ownerFor = (event: number): string => `${WINDOW_OWNER} (event ${event})`;

function buffersOf({ groups }: Probe, { events }: AlarmRow): { buffer: number; channel: number }[] {
  const owners = Object.values(events).map(ownerFor);
  return groups.capture.buffers
    .all()
    .filter(({ settings }) => owners.includes(textOf(settings.bufferControlOwner)))
    .map(({ id, settings }) => ({ buffer: id, channel: settings.bufferControlChannelIndex }));
}

export const savesPackets = (session: Session, { triggers }: Application, alarm: AlarmRow): boolean =>
  buffersOf(session.probe, alarm).some(({ buffer }) => triggers.recorder(session, buffer));

export function dropSaving(probe: Probe, alarm: AlarmRow): void {
  for (const { channel, buffer } of buffersOf(probe, alarm)) removeCapture(probe, channel, buffer);
}

/** Keeps all the link's packets where no channel can pick out the watched ones. */
export function startSaving(session: Session, application: Application, saving: Saving): void {
  const { source, equation = '', event, folder, expected } = saving;
  const request = {
    source,
    buffer: { octets: Math.min(MOST_OCTETS, Math.max(LEAST_OCTETS, 2 * expected)), wrap: true, slice: 0 },
    trigger: { kind: 'record', event, seconds: SECONDS_AFTER, folder, repeat: true },
  } as const;
  try {
    startCapture(session, { ...request, equation }, application, ownerFor(event));
  } catch (error) {
    if (!(error instanceof EquationError)) throw error;
    startCapture(session, { ...request, equation: '' }, application, ownerFor(event));
  }
}
