import { once } from 'node:events';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { INTERFACETOPN_MIB } from '../../mibs/interfacetopn-mib.ts';
import { BROADCAST_MAC, host, udpFrame } from '../support/frames.ts';
import { type LiveProbe, startLiveProbe } from '../support/live-probe.ts';
import { hasNamespaces, Namespace, Network } from '../support/network.ts';
import { hasTools } from '../support/tools.ts';

const PATIENT = { timeout: 30_000, interval: 100 };
const SEND_MULTICASTS = `
  const socket = dgram.createSocket('udp4').bind(0, '10.9.0.1', async () => {
    for (let i = 0; i < 10; i++) await new Promise((sent) => socket.send('same', 9, '239.1.1.1', sent));
    socket.close();
  });`;
const datagramTo = (mac: string) => udpFrame({ from: host(1), to: { ...host(2), mac } }, 'the same each time');

describe.skipIf(!hasNamespaces() || !hasTools('snmpget'))('a host with a bridge', () => {
  const ifIndex: Record<string, number> = {};
  let net: Network;
  let probe: LiveProbe;

  beforeAll(async () => {
    net = new Network('left', 'right', 'mirror');
    net.probe.ip('link add br0 address 02:00:00:00:00:b0 type bridge mcast_snooping 0');
    for (const port of ['left', 'right']) net.probe.ip(`link set ${port} master br0`);
    net.probe.ip('link add stacked link mirror address 02:00:00:00:00:b1 type macvlan');
    net.probe.ip('address add 10.9.0.1/24 broadcast + dev br0');
    net.probe.ip('address add 10.9.7.1/25 dev br0 label br0:1');
    net.probe.ip('link set left alias uplink');
    for (const link of ['br0', 'stacked']) net.probe.ip(`link set ${link} up`);
    const links = ['any', 'left', 'right', 'mirror'];
    probe = await startLiveProbe(net.probe, [...links.flatMap((link) => ['-i', link]), '--allow-port-copy']);
    for (const link of [...links, 'br0']) ifIndex[link] = await probe.ifIndex(link);
  }, 120_000);

  afterAll(() => net?.close());

  /** The datagrams that a source has counted. The questions to the agent pass `any` too. */
  async function datagrams(index: string) {
    const row = new RegExp(`\\.${index}\\.0\\.\\d+\\.4\\.10\\.\\d\\.0\\.1 (\\d+)`, 'g');
    return [...(await probe.walk('nlHostOutPkts')).matchAll(row)].reduce((sum, [, count]) => sum + Number(count), 0);
  }

  /** `growth` is by column, or `datagrams`, and interface. */
  async function expectGrowth(growth: Record<string, number>, act: () => Promise<unknown>) {
    const count = ([column, link]: string[]) =>
      column === 'datagrams' ? datagrams(String(ifIndex[link])) : probe.count(`${column}.${ifIndex[link]}`);
    const read = () => Promise.all(Object.keys(growth).map((name) => count(name.split('.'))));
    const before = await read();
    await act();
    const grown = async () => (await read()).map((count, i) => [Object.keys(growth)[i], count - before[i]]);
    await expect.poll(grown, PATIENT).toEqual(Object.entries(growth));
  }

  const sendTen = (link: string, mac: string) => () => net.peer.send(link, [datagramTo(mac)], { loops: 10 });

  it('counts a forwarded broadcast once in all, out of the port that it leaves by, and as a broadcast', () =>
    expectGrowth(
      {
        'datagrams.any': 10,
        'mediaIndependentInPkts.left': 10,
        'mediaIndependentInPkts.right': 0,
        'mediaIndependentOutPkts.right': 10,
        'ifInBroadcastPkts.left': 10,
        'ifInUcastPkts.left': 0,
        'ifOutBroadcastPkts.right': 10,
        'ifOutUcastPkts.right': 0,
      },
      sendTen('left', BROADCAST_MAC),
    ));

  it('ranks the port that the broadcasts came in by', async () => {
    const { ifInBroadcastPkts } =
      INTERFACETOPN_MIB.tables.interfaceTopNControlTable.columns.interfaceTopNObjectVariable.syntax.labels;
    const row = { RowStatus: 4, ObjectVariable: ifInBroadcastPkts, ObjectSampleType: 1, TimeRemaining: 1 };
    await probe.set(...Object.entries(row).flatMap(([column, value]) => [`interfaceTopN${column}.1`, 'i', value]));
    await expect
      .poll(() => probe.walk('interfaceTopNDataSourceIndex'), PATIENT)
      .toMatch(new RegExp(`\\.1\\.\\d ${ifIndex.left}$`, 'm'));
  });

  it('counts a datagram for the bridge, or for a device that sits on another, once', async () => {
    await expectGrowth({ 'datagrams.any': 10, 'ifInUcastPkts.left': 10 }, sendTen('left', '02:00:00:00:00:b0'));
    await expectGrowth({ 'datagrams.any': 10 }, sendTen('mirror', '02:00:00:00:00:b1'));
  });

  it("counts the host's own frames once, however many ports they leave by", () =>
    expectGrowth({ 'datagrams.any': 10, 'ifOutMulticastPkts.left': 10, 'ifOutMulticastPkts.right': 10 }, () =>
      net.probe.run(process.execPath, '-e', SEND_MULTICASTS),
    ));

  it('copies what a port forwards as its transmitted frames', async () => {
    const row = `${ifIndex.right}.${ifIndex.mirror}`;
    await probe.set(`portCopyStatus.${row}`, 'i', 4, `portCopyDirection.${row}`, 'i', 2);
    const received = udpFrame({ from: host(3), to: host(4) }, 'received');
    await expectGrowth({ 'ifOutOctets.mirror': 10 * datagramTo(BROADCAST_MAC).length }, async () => {
      await net.peer.send('right', [received]);
      await sendTen('left', BROADCAST_MAC)();
    });
    await probe.set(`portCopyStatus.${row}`, 'i', 6);
  });

  it('tells aliases, connectors and addresses', async () => {
    const values = await Promise.all(
      ['ifAlias', 'ifDescr', 'ifConnectorPresent'].map((name) => probe.get(`${name}.${ifIndex.left}`)),
    );
    expect(values).toEqual(['"uplink"', '"left"', '2']);
    expect((await probe.walk('ipAdEntNetMask')).replaceAll('.1.3.6.1.2.1.4.20.1.3.', '').split('\n')).toEqual([
      '10.9.0.1 255.255.255.0',
      '10.9.7.1 255.255.255.128',
      '127.0.0.1 255.0.0.0',
    ]);
    expect(await probe.count('ipAdEntIfIndex.10.9.7.1')).toBe(ifIndex.br0);
    expect(await probe.get('ipAdEntAddr.10.9.7.1')).toBe('10.9.7.1');
  });
});

it.skipIf(!hasNamespaces() || !hasTools('snmpget', 'ethtool'))(
  'counts a routed transfer once on any, although its frames are cut up on their way out',
  async () => {
    const [router, ...ends] = [new Namespace(), new Namespace(), new Namespace()];
    onTestFinished(() => [router, ...ends].forEach((namespace) => namespace.close()));
    ends.forEach((end, i) => {
      const macs = [`02:00:00:00:0${i}:01`, `02:00:00:00:0${i}:02`];
      router.ip(`link add eth${i} address ${macs[0]} type veth peer name eth${i} address ${macs[1]} netns ${end.name}`);
      [router, end].forEach((side, j) => {
        side.ip(`address add 10.9.${i}.${j + 1}/24 dev eth${i}`);
        side.ip(`link set eth${i} up`);
        side.ip(`neighbour add 10.9.${i}.${2 - j} lladdr ${macs[1 - j]} dev eth${i}`);
      });
      end.ip(`route add default via 10.9.${i}.1`);
    });
    router.runSync('sh', '-c', 'echo 1 > /proc/sys/net/ipv4/ip_forward; ethtool -K eth1 tso off gso off');
    const probe = await startLiveProbe(router, ['-i', 'any']);
    const serve = `net.createServer((s) => s.resume()).listen(9000, () => console.log('ready'))`;
    await once(ends[1].spawn(process.execPath, ['-e', serve]).stdout!, 'data');
    await ends[0].run(process.execPath, '-e', `net.connect(9000, '10.9.1.2').end(Buffer.alloc(2e6)).resume()`);

    const statistics = (link: string) => JSON.parse(router.ip(`-json -stats link show ${link}`))[0].stats64;
    expect(statistics('eth1').tx.packets).toBeGreaterThan(statistics('eth0').rx.packets);
    // The questions to the agent pass `any` too, so only the two ends' packets are compared.
    const counted = async () => (await probe.walk('nlHostOutPkts')).match(/(?<=\.4\.10\.9\.\d\.2 )\d+/g)?.map(Number);
    await expect.poll(counted, PATIENT).toEqual(['eth0', 'eth1'].map((link) => statistics(link).rx.packets));
  },
);
