import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { withFlags } from '../../../core/cli/probe/flags.ts';
import { type FlowRecord, MessageWriter } from '../../../core/history/ipfix/messages.ts';
import { Meter } from '../../../core/history/ipfix/meter.ts';
import { Sender } from '../../../core/history/ipfix/sender.ts';
import { parseConfig } from '../../../core/probe/config/read-config.ts';
import { at, DEFAULT_START, host, udpFrame } from '../../support/frames.ts';
import { testProbe } from '../../support/probe.ts';

const [client, server] = [host(1, 40_000), host(2, 7777)];
const request = udpFrame({ from: client, to: server }, 'x'.repeat(54));
const answer = udpFrame({ from: server, to: client }, 'x'.repeat(154));

function metered() {
  const { probe, feed } = testProbe();
  const flows: FlowRecord[] = [];
  const meter = new Meter({ active: 60, idle: 15 }, (flow) => flows.push(flow));
  probe.groups.connections.opened.listen((connection) => meter.opened(connection));
  const secondOf = (time: number) => time / 1000 - DEFAULT_START;
  return {
    meter,
    flows,
    connections: probe.groups.connections,
    run(from: number, to: number, ...frames: Buffer[]) {
      for (let second = from; second < to; second++) {
        feed(at(second, frames));
        meter.look(second + 1, (DEFAULT_START + second + 1) * 1000);
      }
    },
    taken: () =>
      flows.splice(0).map((f) => [f.sourcePort, f.packets, f.octets, secondOf(f.start), secondOf(f.end), f.reason]),
  };
}

describe('the meter', () => {
  it('reports each direction at the active and idle time-outs and at the end, and every frame once', () => {
    const { meter, run, taken } = metered();
    run(0, 59, request, answer);
    expect(taken()).toEqual([]);
    run(59, 70, request, answer);
    expect(taken()).toEqual([
      [40_000, 60, 6000, 0, 59, 2],
      [7777, 60, 12_000, 0, 59, 2],
    ]);
    run(70, 84);
    expect(taken()).toEqual([]);
    run(84, 100);
    expect(taken()).toEqual([
      [40_000, 10, 1000, 59, 69, 1],
      [7777, 10, 2000, 59, 69, 1],
    ]);
    run(100, 103, answer);
    meter.endAll();
    expect(taken()).toEqual([[7777, 3, 600, 100, 102, 4]]);
  });

  it('keeps the directions apart when the ends change roles between two records', () => {
    const { meter, run, taken, connections } = metered();
    run(0, 1, request, request, answer);
    run(1, 20);
    taken();
    const [connection] = connections.live;
    connection.turn(connection.flow);
    run(20, 21, answer);
    meter.endAll();
    expect(connection.clientPort).toBe(7777);
    expect(taken()).toEqual([[7777, 1, 200, 20, 20, 4]]);
  });
});

describe('the sender', () => {
  async function collector() {
    const socket = createSocket('udp4').bind(0, '127.0.0.1');
    await once(socket, 'listening');
    const warnings: string[] = [];
    const sender = new Sender({ host: '127.0.0.1', port: socket.address().port }, (text) => warnings.push(text));
    onTestFinished(() => sender.close());
    const writer = new MessageWriter((message) => sender.send(message));
    const { meter, run, flows } = metered();
    run(0, 1, request);
    meter.endAll();
    const send = () => [writer.add(flows[0]), writer.flush()];
    return { socket, warnings, send };
  }

  it('sends the templates first, and again after 30 seconds, without counting them', async () => {
    vi.useFakeTimers({ toFake: ['performance'] });
    onTestFinished(() => void vi.useRealTimers());
    const { socket, send } = await collector();
    onTestFinished(() => void socket.close());
    const seen: string[] = [];
    socket.on('message', (bytes) => seen.push(`set ${bytes.readUInt16BE(16)} after ${bytes.readUInt32BE(8)}`));
    for (const [wait, messages] of [
      [0, 2],
      [29_000, 3],
      [1000, 5],
    ]) {
      vi.advanceTimersByTime(wait);
      send();
      while (seen.length < messages) await once(socket, 'message');
    }
    expect(seen).toEqual(['set 2 after 0', 'set 256 after 0', 'set 256 after 1', 'set 2 after 2', 'set 256 after 2']);
  });

  it.skipIf(process.platform !== 'linux')('says once that the collector has gone', async () => {
    const { socket, send, warnings } = await collector();
    socket.close();
    let sent = 0;
    await expect.poll(() => send() && ++sent > 3 && warnings.length, { timeout: 10_000 }).toBe(1);
    expect(warnings[0]).toMatch(/^IPFIX to 127.0.0.1:\d+: nothing listens there/);
  });
});

it('takes its collector from the flag or the file', () => {
  const config = parseConfig('ipfix: { collector: "[::1]", idleTimeout: 5s }', 'remora.yaml');
  expect(config.ipfix).toEqual({ collector: { host: '::1', port: 4739 }, idleTimeout: 5 });
  expect(withFlags(config, { ipfix: 'localhost:9995' }).ipfix.collector).toEqual({ host: 'localhost', port: 9995 });
  for (const ipfix of ['', '4739', '127.0.0.1:0', '127.0.0.1:70000'])
    expect(() => withFlags(config, { ipfix })).toThrow(/^--ipfix must be a host and a port/);
});
