import { once } from 'node:events';
import { symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { text } from 'node:stream/consumers';
import { build } from 'esbuild';
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { encodeCommunityMessage, encodePdu, PduType, Version } from '../../core/snmp/message.ts';
import { hasIpv6 } from '../support/datagrams.ts';
import { hasNamespaces, type Namespace, Network } from '../support/network.ts';
import { REMORA, scratchFolder } from '../support/tools.ts';

const REQUEST = encodeCommunityMessage(Version.v2c, Buffer.from('reader'), encodePdu(PduType.get, 1, Buffer.of()));

/** Asks each address on port 1161, and prints where the answers came from. */
const MANAGER = `
  const [request, ...addresses] = process.argv.slice(1);
  const ask = (address) => new Promise((answered) => {
    const socket = require('node:dgram').createSocket(address.includes(':') ? 'udp6' : 'udp4');
    socket.on('message', (_, from) => answered(from.address)).bind(() => {
      if (address.endsWith('.255')) socket.setBroadcast(true);
      socket.send(Buffer.from(request, 'hex'), 1161, address);
    });
    setTimeout(answered, 15000, 'none');
  });
  Promise.all(addresses.map(ask)).then((sources) => process.stdout.write(sources.join(' '), process.exit.bind(process, 0)));`;

const answerers = async (from: Namespace, ...addresses: string[]) =>
  (await from.run(process.execPath, '-e', MANAGER, REQUEST.toString('hex'), ...addresses)).split(' ');

describe.skipIf(!hasNamespaces())('an agent on a wildcard address', () => {
  let network: Network;
  const start = (...addresses: string[]) => {
    const flags = ['--read', '-', '--community', 'reader', '--state-dir', scratchFolder()];
    const config = join(scratchFolder(), 'remora.yaml');
    writeFileSync(config, JSON.stringify({ version: 1, snmp: { listen: addresses } }));
    const child = network.probe.spawn(process.execPath, [REMORA, 'probe', ...flags, '--config', config]);
    const closed = once(child, 'close');
    onTestFinished(async () => void (child.kill(), await closed));
    return { child, ready: () => once(createInterface(child.stdout!), 'line') };
  };

  beforeAll(() => {
    network = new Network();
    network.addLink('eth0', { addresses: ['192.0.2.1/24', '192.0.2.9/24'] });
    network.probe.ip('address add 192.0.2.2/24 dev eth0');
  });
  afterAll(() => network.close());

  test('answers from the address that was asked, even a new one, and keeps its port to itself', async () => {
    await start('0.0.0.0:1161').ready();
    network.probe.ip('address add 192.0.2.3/24 dev eth0');
    const asked = ['192.0.2.1', '192.0.2.2', '192.0.2.3'];
    expect(await answerers(network.peer, ...asked, '192.0.2.255')).toEqual([...asked, '192.0.2.1']);
    network.probe.ip('address del 192.0.2.3/24 dev eth0');
    expect(await answerers(network.probe, '127.0.0.2', '192.0.2.2')).toEqual(['127.0.0.2', '192.0.2.2']);
    expect(await text(start('0.0.0.0:1161').child.stderr!)).toContain('the port is in use');
  });

  test("does not take the process down when the desktop's thread ends with it open", async () => {
    const folder = scratchFolder();
    const outfile = join(folder, 'thread.mjs');
    symlinkSync(join(import.meta.dirname, '../../node_modules'), join(folder, 'node_modules'));
    const contents = `
      import { isMainThread, parentPort, Worker } from 'node:worker_threads';
      import { Listener } from '../../core/snmp/listener.ts';
      if (isMainThread) {
        const worker = new Worker(new URL(import.meta.url));
        worker.on('message', () => worker.terminate().then(() => console.log('ended')));
      } else parentPort.postMessage((globalThis.open = await Listener.open([{ host: '0.0.0.0', port: 0 }], {})).endpoints);`;
    const stdin = { contents, resolveDir: import.meta.dirname };
    await build({ stdin, outfile, bundle: true, platform: 'node', format: 'esm', packages: 'external' });
    expect(await network.probe.run(process.execPath, outfile)).toBe('ended\n');
  });

  test.skipIf(!hasIpv6).each([[['[::]:1161']], [['[::]:1161', '0.0.0.0:1161']]])('does so on %j', async (listen) => {
    await start(...listen).ready();
    for (const [end, hosts] of [
      [network.probe, [1, 2]],
      [network.peer, [9]],
    ] as const) {
      end.runSync('sh', '-c', 'echo 0 > /proc/sys/net/ipv6/conf/eth0/disable_ipv6');
      for (const host of hosts)
        for (const prefix of ['2001:db8', 'fe80']) end.ip(`address replace ${prefix}::${host}/64 dev eth0 nodad`);
    }
    const asked = ['2001:db8::1', '2001:db8::2', 'fe80::1%eth0', 'fe80::2%eth0', '192.0.2.1', '192.0.2.2'];
    expect(await answerers(network.peer, ...asked)).toEqual(asked);
  });
});
