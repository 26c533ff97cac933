import { execFileSync, spawnSync } from 'node:child_process';
import { existsSync, linkSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { startApp } from '../support/app.ts';
import { browseBuffer, browseFile } from '../support/browse.ts';
import { DEFAULT_START, dnsQuery, host, packets, pcapFile, udpFrame, zeros } from '../support/frames.ts';
import { hasShared, hasTools, REMORA, scratchFolder, sharedPath } from '../support/tools.ts';

const run = (program: string, ...words: string[]): string =>
  execFileSync(program, words, { encoding: 'utf8', stdio: ['ignore', 'pipe', 'pipe'], maxBuffer: 2 ** 26 });

/** Each frame's time, both lengths and a hash of its bytes, as tshark reads them. */
function framesIn(path: string, filter = ''): string[] {
  const fields = ['time_epoch', 'len', 'cap_len', 'md5_hash'].flatMap((name) => ['-e', `frame.${name}`]);
  return run('tshark', '-n', '-r', path, '-Y', filter, '-o', 'frame.generate_md5_hash:true', '-T', 'fields', ...fields)
    .trimEnd()
    .split('\n');
}

const query = (id: number): Buffer => udpFrame({ from: host(1), to: host(2, 53) }, dnsQuery({ id, name: 'a.example' }));
const filler = udpFrame({ from: host(1), to: host(2, 9999) }, zeros(1000));
const mixed = Array.from({ length: 200 }, (_, i) => (i % 2 === 0 ? query(i) : filler));

describe.skipIf(!hasTools('tshark', 'capinfos'))('saved packets in tshark', () => {
  it('are a buffer to the nanosecond, with its interface, drops and equation', async () => {
    const { call, sink, source } = await browseBuffer({ equation: 'udp port 53' });
    source.totals.addDrops(7);
    const cut = { time: 1, bytes: query(1).subarray(0, 60), originalLength: 900 };
    for (const packet of packets([query(0), filler, cut])) sink(Object.assign(packet, { nanoseconds: 123_456_789 }));
    const path = join(scratchFolder(), 'buffer.pcapng');

    await call('packets.save', { path, filter: 'udp' });
    expect(await call('captures.unsaved')).toHaveLength(1);
    expect(await call('packets.save', { path })).toEqual({ frames: 2, missed: 0 });
    expect(await call('captures.unsaved')).toEqual([]);

    const hashes = framesIn(pcapFile([query(0), cut])).map((line) => line.split('\t')[3]);
    expect(framesIn(path)).toEqual([
      `${DEFAULT_START}.123456789\t69\t69\t${hashes[0]}`,
      `${DEFAULT_START + 1}.123456789\t900\t60\t${hashes[1]}`,
    ]);
    expect(run('capinfos', '-k', '-I', path)).toMatch(/Capture equation: udp port 53[^]*Name = eth7/);
    expect(run('tshark', '-r', path, '-X', 'read_format:MIME Files Format', '-V')).toMatch(/Dropped.*: 7\b/i);
  });

  it('are a selection of a filtered view, in order and once each', async () => {
    const [input, path] = [pcapFile(mixed), join(scratchFolder(), 'no extension')];
    const { call } = await browseFile(input);
    const selection = [
      [98, 500],
      [1, 2],
      [2, 3],
    ];
    expect(await call('packets.save', { path, format: 'pcap', filter: 'dns', selection })).toEqual({
      frames: 5,
      missed: 0,
    });
    expect(framesIn(path)).toEqual(framesIn(input, 'frame.number in {3,5,7,197,199}'));
    expect(run('capinfos', '-t', '-M', path)).toMatch(/nsecpcap/);
  });

  it.skipIf(!hasShared('captures/real'))('are the frames that its own filter picks from real traffic', async () => {
    const [input, path] = [sharedPath('captures/real/teams.pcap'), join(scratchFolder(), 'https.pcapng')];
    await (await browseFile(input)).call('packets.save', { path, filter: 'tcp.port == 443 and frame.len > 100' });
    expect(framesIn(path).length).toBeGreaterThan(500);
    expect(framesIn(path)).toEqual(framesIn(input, 'tcp.port == 443 and frame.len > 100'));
  });
});

describe('a save that fails', () => {
  it('names a bad path and keeps the buffer', async () => {
    const { call, feed, rows } = await browseBuffer();
    feed(mixed);
    await expect(call('packets.save', { path: join(scratchFolder(), 'no', 'such.pcap') })).rejects.toThrow(
      "folder doesn't exist",
    );
    await expect(call('packets.save', { path: scratchFolder() })).rejects.toThrow('it is a folder');
    expect((await rows()).total).toBe(200);
    expect(await call('captures.unsaved')).toHaveLength(1);
  });

  it('refuses to overwrite the input under any name', async () => {
    const [input, alias] = [pcapFile(mixed), join(scratchFolder(), 'alias.pcap')];
    linkSync(input, alias);
    const { call } = await browseFile(input);
    for (const path of [input, alias]) {
      await expect(call('packets.save', { path, filter: 'dns' })).rejects.toThrow('the capture being read');
    }
  });

  it('refuses to overwrite a file that is open beside the buffer', async () => {
    const { application, call, feed } = await browseBuffer();
    feed(mixed);
    const { path } = await application.workspace.openFile(pcapFile([filler]));
    await expect(call('packets.save', { path })).rejects.toThrow('the capture being read');
  });

  const canMount = process.platform === 'linux' && spawnSync('unshare', ['--mount', 'true']).status === 0;
  it.skipIf(!canMount)('on a full disk keeps the older file and leaves nothing behind', async () => {
    const disk = scratchFolder();
    const script = 'mount -t tmpfs -o size=32k none "$0" && exec "$@"';
    const app = await startApp([pcapFile(mixed)], {
      command: ['unshare', '--mount', 'sh', '-c', script, disk, process.execPath, REMORA],
    });
    onTestFinished(() => app.stop());
    const session = (await app.call('sessions.list', {})).at(-1)!.id;
    const [path, seenFromHere] = [join(disk, 'out.pcap'), `/proc/${app.process.pid}/root${disk}`];

    await app.call('packets.save', { session, path, filter: 'dns' });
    const older = readFileSync(join(seenFromHere, 'out.pcap'));
    await expect(app.call('packets.save', { session, path })).rejects.toThrow('the disk is full');
    expect(readdirSync(seenFromHere)).toEqual(['out.pcap']);
    expect(readFileSync(join(seenFromHere, 'out.pcap'))).toEqual(older);
  });
});

describe('Wireshark', () => {
  function onlyProgramsIn(folder: string): void {
    vi.stubEnv('PATH', folder).stubEnv('DISPLAY', ':77');
    onTestFinished(() => void vi.unstubAllEnvs());
  }

  it.skipIf(!hasTools('tshark'))('decodes a frame in full', async () => {
    const { call, feed } = await browseBuffer();
    feed(mixed);
    expect(await call('packets.decode', { number: 5 })).toMatch(/Transaction ID: 0x0004[^]*Name: a\.example/);
  });

  it.skipIf(process.platform !== 'linux')('is named when it is missing', async () => {
    const { call, feed } = await browseBuffer();
    feed(mixed);
    onlyProgramsIn(scratchFolder());
    expect(await call('packets.abilities')).toEqual({
      hasFile: false,
      hasRecent: true,
      tshark: false,
      wireshark: false,
    });
    await expect(call('packets.decode', { number: 1 })).rejects.toThrow('tshark is not installed');
  });

  it.skipIf(process.platform !== 'linux')('is offered under Wayland, also where DISPLAY is empty', async () => {
    const folder = scratchFolder();
    writeFileSync(join(folder, 'wireshark'), '', { mode: 0o755 });
    const { call } = await browseBuffer();
    onlyProgramsIn(folder);
    vi.stubEnv('DISPLAY', '').stubEnv('WAYLAND_DISPLAY', 'wayland-77');
    expect(await call('packets.abilities')).toMatchObject({ wireshark: true });
  });

  it.skipIf(process.platform === 'win32')('gets the file itself, or a copy that goes when it ends', async () => {
    const folder = scratchFolder();
    const log = join(folder, 'log');
    const standIn = `#!${process.execPath}
      const fs = require('fs'), words = process.argv.slice(2);
      fs.writeFileSync(${JSON.stringify(log)}, JSON.stringify({ words, size: fs.statSync(words[1]).size }));`;
    writeFileSync(join(folder, 'wireshark'), standIn, { mode: 0o755 });
    const input = pcapFile(mixed, { path: join(folder, '$(odd); name.pcap') });
    const { call } = await browseFile(input);
    const logged = () => JSON.parse(readFileSync(log, 'utf8'));
    onlyProgramsIn(folder);

    await call('packets.openInWireshark');
    await expect.poll(logged).toMatchObject({ words: ['-r', input] });
    await call('packets.openInWireshark', { filter: 'dns' });
    await expect.poll(() => logged().words[1]).toMatch(/remora\.pcapng$/);
    expect(logged().size).toBeGreaterThan(100 * 69);
    expect(logged().size).toBeLessThan(100 * 1000);
    await expect.poll(() => existsSync(logged().words[1])).toBe(false);
  });
});
