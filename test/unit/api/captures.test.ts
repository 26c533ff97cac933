import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import type { InputOf, OutputOf } from '../../../core/api/bridge.ts';
import { capturesOperations } from '../../../core/api/features/captures.ts';
import type { Operation } from '../../../core/api/operation.ts';
import { readCapture } from '../../../core/capture/read-capture.ts';
import { Application } from '../../../core/probe/application.ts';
import { virtualLink } from '../../../core/rmon/sources/link.ts';
import { at, DEFAULT_START, type Frames, host, packets, pcapFile, udpFrame } from '../../support/frames.ts';
import { scratchFolder } from '../../support/tools.ts';

type Name = keyof typeof capturesOperations;

const toPort = (port: number): Buffer => udpFrame({ from: host(1), to: host(2, port) }, 'data');

/** A frame each second, with a burst in the seconds given. */
const traffic = (seconds: number, ...bursts: number[]): Frames =>
  Array.from({ length: seconds }, (_, second) =>
    at(second, toPort(53), bursts.includes(second) ? Array<Buffer>(20).fill(toPort(80)) : []),
  ).flat();

/** With `frames`, as `remora probe --read` runs; otherwise the live probe with one interface. */
async function open(stateDir = scratchFolder(), frames?: Frames) {
  const application = Application.open({ stateDir });
  onTestFinished(() => application.close());
  const messages: string[] = [];
  application.notices.listen((notice) => notice.kind === 'message' && messages.push(notice.text));
  const session = frames ? await application.workspace.openMain(pcapFile(frames)) : application.workspace.live;
  const { sources } = session.probe;
  const sink = frames ? undefined : sources.sinkFor(sources.add(1, 'live', virtualLink('test0', 'test')));
  if (frames) session.read();
  if (frames) await session.finished;

  async function call<N extends Name>(name: N, input: Partial<InputOf<N>> = {}): Promise<OutputOf<N>> {
    const operation = capturesOperations[name] as Operation;
    return (await operation.run(
      application,
      operation.input.parse({ session: session.id, source: 1, ...input }),
    )) as OutputOf<N>;
  }
  const set = (index: number, values: Parameters<typeof session.probe.registry.assignments>[1]): void =>
    session.probe.registry.set(session.probe.registry.assignments([index], values));
  return {
    application,
    session,
    messages,
    call,
    set,
    feed: (fed: Frames) => packets(fed).forEach((packet) => sink?.(packet)),
    /** Event 5 fires at the end of each second that has more than ten frames. */
    addAlarm() {
      const { oid } = session.probe.registry.objectNamed('etherStatsPkts')!.object;
      const limits = { alarmRisingThreshold: 10, alarmFallingThreshold: 5, alarmRisingEventIndex: 5 };
      set(5, { eventStatus: 'createRequest', eventDescription: 'Burst' });
      set(5, { alarmStatus: 'createRequest', alarmVariable: [...oid, 1], alarmInterval: 1, ...limits });
      set(5, { eventStatus: 'valid', alarmStatus: 'valid' });
    },
  };
}

async function secondsIn(path: string): Promise<number[]> {
  const seconds: number[] = [];
  await readCapture(path, (packet) => seconds.push(packet.seconds - DEFAULT_START));
  return seconds;
}

describe('a capture made from an equation', () => {
  it('counts, is unsaved until it is saved, and leaves no row behind', async () => {
    const { call, feed, session } = await open();
    const { buffer } = await call('captures.start', { equation: 'host 10.0.0.1 and port 53' });
    await call('captures.count', { equation: 'port 80' });
    feed([toPort(53), toPort(80), toPort(53)]);
    expect(await call('captures.count', { equation: 'port 80' })).toEqual({ matched: 1, seen: 3, state: 'watching' });
    expect(await call('captures.unsaved')).toEqual([
      { session: 'live', index: buffer, name: 'host 10.0.0.1 and port 53', packets: 2 },
    ]);
    session.probe.groups.capture.buffer(buffer).markSaved(2);
    expect(await call('captures.unsaved')).toEqual([]);
    await call('captures.clear', { buffer });
    feed([toPort(53)]);
    await call('captures.setRunning', { channel: buffer, on: false });
    feed([toPort(53)]);
    expect(await call('captures.list')).toMatchObject([{ state: 'stopped', matches: 4, buffer: { packets: 1 } }]);
    await call('captures.remove', { channel: buffer, buffer });
    expect([await call('captures.list'), session.probe.groups.capture.filters.all()]).toEqual([[], []]);
  });

  it('keeps a long equation across a restart, until a manager changes the rows', async () => {
    const stateDir = scratchFolder();
    const equation = Array.from({ length: 12 }, (_, i) => `ip.src == 10.0.0.${i + 1}/32`).join(' or ');
    const before = await open(stateDir);
    await before.call('captures.start', { equation });
    await before.application.close();
    const { call, feed, set } = await open(stateDir);
    feed([toPort(1)]);
    expect(await call('captures.list')).toMatchObject([{ equation, matches: 1 }]);
    for (let filter = 3; filter <= 12; filter++) set(filter, { filterStatus: 'invalid' });
    expect(await call('captures.list')).toMatchObject([{ equation: 'ip.src == 10.0.0.1 or ip.src == 10.0.0.2' }]);
  });

  it('runs in software what rows cannot say, for as long as the MIB says so', async () => {
    const stateDir = scratchFolder();
    const equation = 'udp dst port 53 and frame contains "wanted"';
    const frames = [
      [53, 'wanted'],
      [53, 'other'],
      [54, 'wanted'],
    ].map(([port, text]) => udpFrame({ from: host(1), to: host(2, Number(port)) }, String(text)));
    const before = await open(stateDir);
    const { view, whyWider } = await before.call('captures.compile', { equation });
    expect([view?.meanings[0], whyWider]).toEqual([
      expect.stringContaining('udp.dstport == 53'),
      expect.stringContaining('search'),
    ]);
    const { buffer } = await before.call('captures.start', { equation });
    await before.application.close();
    const { call, feed, set, session } = await open(stateDir);
    feed(frames);
    expect(await call('captures.list')).toMatchObject([{ equation, matches: 1, buffer: { packets: 1 } }]);
    const description = session.probe.groups.capture.channels.row(buffer)?.settings.channelDescription;
    expect(Buffer.from(description ?? '').toString()).toBe(`Rows narrowed in software to: ${equation}`);
    set(buffer, { channelDescription: 'mine' });
    feed(frames);
    expect(await call('captures.list')).toMatchObject([
      { equation: expect.not.stringContaining('wanted'), matches: 3 },
    ]);
  });

  it('is refused with the reason, and makes no row', async () => {
    const { call } = await open();
    await expect(call('captures.start', { equation: 'site == "a.example"' })).rejects.toThrow(/only later ones tell/);
    await expect(call('captures.start', { equation: 'udp and' })).rejects.toThrow(/^column 8/);
    expect(await call('captures.list')).toEqual([]);
  });

  it('gets all of an opened file', async () => {
    const { call, session } = await open(undefined, traffic(5, 2));
    await call('captures.start', { equation: 'dns' });
    await session.finished;
    expect(await call('captures.list')).toMatchObject([{ state: 'finished', buffer: { packets: 5, unsaved: false } }]);
    await expect
      .poll(() => call('captures.count', { equation: 'not dns' }))
      .toEqual({ matched: 20, seen: 25, state: 'done' });
  });
});

describe('triggers', () => {
  it('start one buffer and stop another when an alarm fires', async () => {
    const { call, session, addAlarm } = await open(undefined, traffic(10, 3));
    addAlarm();
    for (const kind of ['start', 'stop'] as const)
      await call('captures.start', { equation: 'dns', trigger: { kind, event: 5 } });
    await session.finished;
    expect((await call('captures.list')).map(({ buffer }) => buffer?.packets)).toEqual([6, 4]);
  });

  async function armed(folder: string, stateDir = scratchFolder()) {
    const test = await open(stateDir, traffic(1));
    test.addAlarm();
    const trigger = { kind: 'record', event: 5, seconds: 3, folder } as const;
    await test.call('captures.start', { equation: 'dns', buffer: { octets: 1024 }, trigger });
    await test.session.finished;
    return test;
  }

  it('save what came before and after an alarm, also after a restart', async () => {
    const [folder, stateDir] = [join(scratchFolder(), 'new'), scratchFolder()];
    await (await armed(folder, stateDir)).application.close();
    await (await open(stateDir, traffic(60, 30, 50))).application.close();
    expect(readdirSync(folder)).toEqual(['capture-1-20250303T090031Z.pcapng']);
    const path = join(folder, readdirSync(folder)[0]);
    expect(await secondsIn(path)).toEqual([19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29, 30, 31, 32, 33]);
    expect(readFileSync(path, 'latin1')).toMatch(/Capture equation: dns\nAlarm 5/);

    // The input ends before the three seconds do, and the older file stays.
    await (await open(stateDir, traffic(32, 30))).application.close();
    expect((await secondsIn(join(folder, 'capture-1-20250303T090031Z-2.pcapng'))).at(-1)).toBe(31);
  });

  it('save the lead-up and all that follows, however often that fills the buffer, and say the span', async () => {
    const [folder, stateDir] = [scratchFolder(), scratchFolder()];
    await (await armed(folder, stateDir)).application.close();
    const flood = at(32, Array<Buffer>(5000).fill(toPort(53)));
    const { application, messages } = await open(stateDir, [...traffic(32, 30), ...flood, ...at(40, toPort(53))]);
    await application.close();
    const seconds = await secondsIn(join(folder, readdirSync(folder)[0]));
    expect([seconds[0], seconds.length]).toEqual([19, 13 + 5000]);
    expect(messages).toEqual([
      expect.stringMatching(/^Saved 5,013 packets, from 12 s before the alarm to 1 s after it/),
    ]);
  });

  it('save once, however often a file is read again', async () => {
    const [folder, stateDir] = [scratchFolder(), scratchFolder()];
    await (await armed(folder, stateDir)).application.close();
    const { call, session, application } = await open(stateDir, traffic(60, 30));
    const saved = () => expect.poll(async () => (await call('captures.list'))[0].notes.join()).toMatch(/saved as/);
    await saved();
    application.workspace.countAgain(session);
    await saved();
    expect(readdirSync(folder)).toHaveLength(1);
  });

  it('wait for the next alarm if asked to', async () => {
    const { call, feed, session, addAlarm } = await open();
    const folder = scratchFolder();
    addAlarm();
    await call('captures.start', {
      equation: '',
      trigger: { kind: 'record', event: 5, seconds: 0, folder, repeat: true },
    });
    for (const files of [1, 2]) {
      feed([toPort(files)]);
      session.probe.groups.events.fire(5, { description: 'test' });
      await expect
        .poll(async () => [(await call('captures.list'))[0].state, readdirSync(folder).length])
        .toEqual(['waiting', files]);
    }
  });

  it('keep the buffer frozen when the file cannot be written', async () => {
    const [folder, stateDir] = [scratchFolder(), scratchFolder()];
    await (await armed(folder, stateDir)).application.close();
    rmSync(folder, { recursive: true });
    writeFileSync(folder, 'in the way');
    const { call } = await open(stateDir, traffic(60, 30));
    await expect.poll(() => call('captures.list')).toMatchObject([{ on: false, buffer: { packets: 12 } }]);
    expect((await call('captures.list'))[0].failure).toMatch(/frozen in buffer 1, but not saved/);
    await expect(armed(folder)).rejects.toThrow(/Can't save captures in/);
  });
});
