import { writeFile } from 'node:fs/promises';
import { Office, Vlan } from './office.ts';
import { Random } from './random.ts';
import { routine } from './routine.ts';
import { backup } from './scenes/files.ts';
import { overlay, setClockAbroad, sharedAddress } from './scenes/further.ts';
import { broadcastStorm, spanningTreeHello } from './scenes/network.ts';
import { phoneCall } from './scenes/voice.ts';
import { videoMeeting } from './scenes/web.ts';
import { perform } from './timeline.ts';
import { pcapChunks, type TimedFrame } from './wire/pcap.ts';

const SEED = 2819;
/** A little over five minutes, so that intervals of 30, 60 and 300 seconds all end within it. */
const SECONDS = 305;

/** A small office's morning, with a slow server, a lossy path, a backup and a broadcast storm. Always the same. */
export function sampleFrames(): Iterable<TimedFrame> {
  const plan = { desks: 20, sites: 14, nativeVlan: Vlan.management, largestTransfer: 400_000 };
  const office = new Office(new Random(SEED), plan);
  // The same hosts with dice of their own, so that these scenes change none of the others.
  const twin = new Office(new Random(SEED), plan);
  return perform(
    [
      { time: 0, play: (time) => spanningTreeHello(office, time) },
      ...routine(office),
      { time: 20, play: (time) => phoneCall(office, time, 22) },
      { time: 60, play: (time) => videoMeeting(office, time, 45) },
      { time: 140, play: (time) => backup(office, time, 5_000_000, 14) },
      { time: 175, play: (time) => phoneCall(office, time, 15) },
      { time: 220, play: (time) => broadcastStorm(office, time, 3, 1400) },
      { time: 45, play: (time) => setClockAbroad(twin, time) },
      { time: 110, play: (time) => overlay(twin, time) },
      { time: 280, play: (time) => sharedAddress(twin, time) },
      { time: 255, play: (time) => phoneCall(office, time, 12) },
    ],
    SECONDS,
  );
}

export const writeSample = (path: string): Promise<void> => writeFile(path, pcapChunks(sampleFrames()));
