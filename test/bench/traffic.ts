import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { mkdir, rename, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { TcpFlag } from '../../core/decode/frame.ts';
import { Office, Vlan } from '../../core/sample/office.ts';
import { Random } from '../../core/sample/random.ts';
import { atRandom, routine } from '../../core/sample/routine.ts';
import { backup } from '../../core/sample/scenes/files.ts';
import { phoneCall } from '../../core/sample/scenes/voice.ts';
import { videoMeeting } from '../../core/sample/scenes/web.ts';
import { perform } from '../../core/sample/timeline.ts';
import { bytes, u32 } from '../../core/sample/wire/bytes.ts';
import { pcapChunks, type TimedFrame } from '../../core/sample/wire/pcap.ts';
import { type Endpoint, tcpFrame, udpFrame } from '../../core/sample/wire/transport.ts';

/** The sample's routine in an office of 1,500 desks that talk to 4,000 sites. The staff's VLAN is untagged. */
function* officeFrames(count: number): Generator<TimedFrame> {
  const random = new Random(4502);
  const office = new Office(random, { desks: 1500, sites: 4000, nativeVlan: Vlan.staff, largestTransfer: 50e6 });
  const calls = atRandom(office, 0.2, (_, time) => phoneCall(office, time, random.around(60, 0.8)));
  const meetings = atRandom(office, 0.1, (_, time) => videoMeeting(office, time, random.around(300)));
  let left = count;
  for (const frame of perform([...routine(office), calls, meetings])) {
    if (left-- <= 0) return;
    yield frame;
  }
}

/** A few connections that last for the whole capture: ten backups over TCP, and forty meetings over QUIC. */
function* longFrames(count: number): Generator<TimedFrame> {
  const office = new Office(new Random(9293), { desks: 50, sites: 14, nativeVlan: Vlan.staff, largestTransfer: 50e6 });
  const cues = Array.from({ length: 50 }, (_, i) => ({
    time: i / 50,
    play: (time: number) => (i < 10 ? backup(office, time, 2e9, 3600) : videoMeeting(office, time, 3600)),
  }));
  let left = count;
  for (const frame of perform(cues)) {
    if (left-- <= 0) return;
    yield frame;
  }
}

/** Smallest frames, 100,000 a second, each with new MACs, addresses and ports. One in eight is IPv6. */
export function* floodFrames(count: number): Generator<TimedFrame> {
  const random = new Random(3273);
  const words = (length: number): number[] => Array.from({ length }, () => u32(random.word())).flat();
  const stranger = (addressWords: number): Endpoint => ({
    mac: bytes([2, random.word() & 255, ...u32(random.word())]),
    ip: bytes(addressWords === 1 ? u32(random.word()) : words(addressWords)),
    port: random.integer(1, 65535),
  });
  for (let i = 0; i < count; i++) {
    const addressWords = i % 8 === 0 ? 4 : 1;
    const route = { from: stranger(addressWords), to: stranger(addressWords), padded: true, flags: TcpFlag.syn };
    yield { time: i / 100_000, bytes: random.chance(0.5) ? tcpFrame(route) : udpFrame(route) };
  }
}

/** Changes with the generator's source, so that a stale file is never used. Benchmarks run from the project's root. */
function generatorVersion(): string {
  const names = readdirSync('core/sample', { recursive: true, encoding: 'utf8' }).filter((name) =>
    name.endsWith('.ts'),
  );
  const hash = createHash('sha256').update(readFileSync('test/bench/traffic.ts'));
  for (const name of names.sort()) hash.update(readFileSync(join('core/sample', name)));
  return hash.digest('hex').slice(0, 8);
}

async function cached(name: string, frames: Iterable<TimedFrame>): Promise<string> {
  const folder = join(tmpdir(), 'remora-bench');
  const path = join(folder, `${name}-${generatorVersion()}.pcap`);
  if (existsSync(path)) return path;
  await mkdir(folder, { recursive: true });
  const stale = readdirSync(folder).filter((file) => file.startsWith(`${name}-`));
  await Promise.all(stale.map((file) => rm(join(folder, file), { force: true })));
  const partial = `${path}.${process.pid}`;
  await writeFile(partial, pcapChunks(frames));
  await rename(partial, path);
  return path;
}

/** The path of a capture of that many office frames, written on first use. */
export const officeCapture = (frames: number): Promise<string> => cached(`office-${frames}`, officeFrames(frames));

/** The path of a capture of that many frames of long connections, written on first use. */
export const longCapture = (frames: number): Promise<string> => cached(`long-${frames}`, longFrames(frames));

/** The path of a capture of that many flood frames, written on first use. */
export const floodCapture = (frames: number): Promise<string> => cached(`flood-${frames}`, floodFrames(frames));
