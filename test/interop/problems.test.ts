import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { findingsOf } from '../support/findings.ts';
import { hasNamespaces, Namespace } from '../support/network.ts';
import { hasTools, scratchFolder } from '../support/tools.ts';

const TROUBLES = join(import.meta.dirname, '../support/troubles.js');
const server = (n: number) => `198.51.100.${n}`;

const RULES = `table inet lab { chain passing { type filter hook forward priority 0;
  ip saddr ${server(2)} meta length > 1000 numgen inc mod 20 == 7 drop;
  ip daddr ${server(6)} drop;
  ip saddr ${server(10)} meta length > 1300 drop; }; }`;

describe.skipIf(!hasNamespaces() || !hasTools('nft', 'tc', 'tcpdump', 'ethtool'))(
  "with Linux's TCP across a router",
  () => {
    const folder = scratchFolder();
    const namespaces: Namespace[] = [];
    afterAll(() => namespaces.forEach((namespace) => namespace.close()));

    beforeAll(async () => {
      namespaces.push(new Namespace(), new Namespace(), new Namespace());
      const [client, router, servers] = namespaces;
      for (const [name, end, network] of [
        ['near', client, '192.0.2'],
        ['narrow', client, '203.0.113'],
        ['far', servers, '198.51.100'],
      ] as const) {
        router.ip(`link add name ${name} type veth peer name ${name} netns ${end.name}`);
        for (const [one, host] of [
          [router, 254],
          [end, 1],
        ] as const) {
          one.runSync(
            'sh',
            '-c',
            `ip address add ${network}.${host}/24 dev ${name}; ethtool -K ${name} tso off gso off; ip link set ${name} up`,
          );
        }
        for (const one of [router, end]) one.ip(`link show dev ${name}`);
      }
      client.ip('route add default via 192.0.2.254');
      client.ip(`route add ${server(12)} via 203.0.113.254`);
      servers.runSync(
        'sh',
        '-c',
        `for n in $(seq 2 12); do ip address add 198.51.100.$n/24 dev far; done; ip route add default via ${server(254)}`,
      );
      router.runSync('sh', '-c', 'echo 1 > /proc/sys/net/ipv4/ip_forward');
      router.runSync('nft', RULES);
      router.runSync('tc', ...'qdisc add dev narrow root tbf rate 2mbit burst 20k latency 400ms'.split(' '));
      await once(servers.spawn(process.execPath, [TROUBLES, 'serve']).stdout!, 'data');

      const captures = ['near', 'narrow', 'far'].map((link) =>
        router.spawn('tcpdump', [
          '-i',
          link,
          '-s',
          '400',
          '-B',
          '16384',
          '--immediate-mode',
          '-Z',
          'root',
          '-w',
          join(folder, link),
        ]),
      );
      await Promise.all(captures.map((capture) => once(capture.stderr!, 'data')));
      await client.run(process.execPath, TROUBLES, 'visit');
      await Promise.all(captures.map((capture) => capture.kill() && once(capture, 'close')));
    }, 90_000);

    /** In the traffic of one server, as a probe on one of the router's links saw it. */
    function seenOn(link: string, filter: string) {
      const path = join(scratchFolder(), 'part.pcap');
      execFileSync('tcpdump', ['-r', join(folder, link), '-Z', 'root', '-w', path, filter], { stdio: 'ignore' });
      return findingsOf(path);
    }

    test.each([
      [2, 'near', 'loss', / [3-7][.\d]*% .* lost between the probe and the server/],
      [2, 'far', 'loss', / [3-7][.\d]*% .* lost between the probe and the client/],
      [3, 'near', 'slow-server', /answers slowly: .* in all 4 requests/],
      [4, 'near', 'full-receiver', /^192.0.2.1 reads too slowly/],
      [5, 'near', 'refused', /all 4 attempts on port 81/],
      [6, 'near', 'unanswered', /all 3 attempts to connect to port 80/],
      [7, 'near', 'reset', /in the middle of the answer to all 4 requests/],
      [8, 'near', 'tls', /the server gave up with "handshake failure", in all 3 connections/],
      [9, 'near', 'http-errors', /status 503 in all 4 requests from 192.0.2.1, such as \/page\.$/],
      [10, 'far', 'path-mtu', /segments of 1448 bytes never do, in 2 connections/],
      [11, 'near', 'dns', /SERVFAIL in all 4 look-ups from 192.0.2.1, such as shop.example/],
      [12, 'narrow', 'saturated-link', /Mbit\/s and no more .* packets queue/],
    ])('server %i, seen on %s, has %s', async (n, link, kind, text) => {
      const findings = await seenOn(link, `host ${server(n)}`);
      expect(findings.map(({ kind, text }) => ({ kind, text }))).toEqual([{ kind, text: expect.stringMatching(text) }]);
    });

    test('a black hole is found behind it too, where only the gap shows', async () => {
      expect(await seenOn('near', `host ${server(10)}`)).toMatchObject([{ kind: 'path-mtu' }]);
    });

    test('clean traffic has none', async () => {
      for (const link of ['near', 'far']) expect(await seenOn(link, `host ${server(1)}`)).toEqual([]);
    });

    test('one direction alone is put down to the capture', async () => {
      const findings = await seenOn('near', 'src host 192.0.2.1');
      expect(findings.map(({ kind }) => kind).filter((kind) => kind !== 'full-receiver')).toEqual(['capture']);
    });
  },
);
