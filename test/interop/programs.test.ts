import { once } from 'node:events';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { hasIpv6 } from '../support/datagrams.ts';
import { type LiveProbe, startLiveProbe } from '../support/live-probe.ts';
import { hasNamespaces, type Namespace, Network } from '../support/network.ts';
import { hasTools } from '../support/tools.ts';

const TALKER = join(import.meta.dirname, '../support/talker.js');
const PORT = '7000';

/** Resolves once it has had its say. Its sockets stay open until its stdin ends. */
async function talk(host: Namespace, ...words: string[]) {
  const child = host.spawn(process.execPath, [TALKER, ...words]);
  await once(child.stdout!, 'data');
  return child;
}

/** The name and process id by transport and local port. */
async function accordingToSs(host: Namespace): Promise<Map<string, string>> {
  const lines = (await host.run('ss', '-Htuanp')).matchAll(/^(\w+) +\S+ +\d+ +\d+ +\S+:(\d+) .*\("(.*?)",pid=(\d+)/gm);
  return new Map([...lines].map(([, transport, port, name, pid]) => [`${transport} ${port}`, `${name} ${pid}`]));
}

async function connectionsOf(probe: LiveProbe) {
  const rows: Record<string, string[]> = {};
  for (const [, column, index, value] of (await probe.walk('remoraConnTable')).matchAll(/\.(\d+)\.(\d+) "?(.*?)"?$/gm))
    (rows[index] ??= [])[Number(column)] = value;
  return Object.values(rows)
    .filter((row) => row[8] === PORT)
    .map((row) => ({
      transport: row[3] === '6' ? 'tcp' : 'udp',
      clientPort: row[6],
      octets: Number(row[14]) + Number(row[16]),
      program: `${row[21]} ${row[22]}`,
      user: row[23],
    }));
}

describe.skipIf(!hasNamespaces() || !hasTools('ss', 'snmpbulkwalk'))('the programs of live connections', () => {
  test('are those that ss -p shows, and stay so after they have ended', async () => {
    const network = new Network();
    onTestFinished(() => network.close());
    const { probe: here, peer } = network;
    network.addLink('eth0', { addresses: ['192.0.2.1/24', '192.0.2.2/24'] });
    for (const [i, end] of hasIpv6 ? [here, peer].entries() : []) {
      end.runSync('sh', '-c', 'echo 0 > /proc/sys/net/ipv6/conf/eth0/disable_ipv6');
      end.ip(`address add 2001:db8::${i + 1}/64 dev eth0 nodad`);
    }
    const [probe] = await Promise.all([startLiveProbe(here, ['-i', 'eth0']), talk(peer, 'serve'), talk(here, 'serve')]);
    onTestFinished(() => probe.stop());

    const outgoing = [
      ['browser', 'tcp', '192.0.2.2'],
      ['call', 'udp', '192.0.2.2'],
      ['game', 'connected', '192.0.2.2'],
      ...(hasIpv6
        ? [
            ['browser6', 'tcp', '2001:db8::2'],
            ['call6', 'udp', '2001:db8::2'],
            ['mapped', 'tcp', '::ffff:192.0.2.2'],
            ['mapped-call', 'udp', '::ffff:192.0.2.2'],
          ]
        : []),
    ];
    const incoming = ['tcp', 'udp'].map((kind) => talk(peer, 'visitor', kind, '192.0.2.1'));
    const talkers = await Promise.all(outgoing.map((words) => talk(here, ...words)));
    await Promise.all(incoming);
    const [ours, theirs] = await Promise.all([here, peer].map(accordingToSs));
    await Promise.all(talkers.map((talker) => (talker.stdin!.end(), once(talker, 'close'))));

    const connections = await connectionsOf(probe);
    expect(connections).toHaveLength(10 * (outgoing.length + incoming.length));
    const right = connections.filter(({ transport, clientPort, program, user }) => {
      // Both hosts may have picked the same port.
      const owners = [ours.get(`${transport} ${clientPort}`)];
      if (theirs.has(`${transport} ${clientPort}`)) owners.push(ours.get(`${transport} ${PORT}`));
      return owners.includes(program) && user === 'root';
    });
    expect(right).toEqual(connections);
  }, 60_000);
});
