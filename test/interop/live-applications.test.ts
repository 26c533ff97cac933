import { once } from 'node:events';
import { describe, expect, onTestFinished, test } from 'vitest';
import { localIndexOf } from '../support/apm-rows.ts';
import { startLiveProbe } from '../support/live-probe.ts';
import { hasNamespaces, Network } from '../support/network.ts';
import { named } from '../support/snmp.ts';
import { hasTools } from '../support/tools.ts';
import { startTrapReceiver } from '../support/trap-receiver.ts';

const HTTP = localIndexOf('any.ip.tcp.http');
const DELAY = 1500;

/** Waits as many milliseconds as the path says, and answers with how long that really took. */
const SERVER = `
  http.createServer((request, response) => {
    const asked = performance.now();
    setTimeout(() => response.end(String(performance.now() - asked)), Number(request.url.slice(1)));
  }).listen(80, '192.0.2.2', () => console.log('listening'));`;

/** Prints the server's figure and its own, between which the wire's must lie. */
const client = (delay: number) => `
  const asked = performance.now();
  http.get('http://192.0.2.2/${delay}', { agent: false }, (response) =>
    response.on('data', (body) => console.log(String(body), String(performance.now() - asked))));`;

describe.skipIf(!hasNamespaces() || !hasTools('snmpset', 'snmptrapd'))('between two namespaces', () => {
  test("a real HTTP server's delay is measured, and its exception's trap arrives", async () => {
    const net = new Network();
    onTestFinished(() => net.close());
    net.addLink('eth0', { addresses: ['192.0.2.1/24', '192.0.2.2/24'] });
    const receiver = await startTrapReceiver({ namespace: net.probe });
    await once(net.peer.spawn(process.execPath, ['-e', SERVER]).stdout!, 'data');
    const probe = await startLiveProbe(net.probe, ['--interface', 'eth0', '--trap-to', receiver.address]);
    await probe.set(
      ...[`apmExceptionResponsivenessComparison.${HTTP}.1.1`, 'i', 2],
      ...[`apmExceptionResponsivenessThreshold.${HTTP}.1.1`, 'u', DELAY - 100],
      ...[`apmExceptionStatus.${HTTP}.1.1`, 'i', 4],
    );

    await net.probe.run(process.execPath, '-e', client(0));
    const [atServer, atClient] = (await net.probe.run(process.execPath, '-e', client(DELAY))).split(' ').map(Number);

    const alarms = () => receiver.traps.filter(({ oid }) => named(`.${oid}`) === 'apmTransactionResponsivenessAlarm');
    await expect.poll(alarms).toHaveLength(1);
    const [oid, value] = Object.entries(alarms()[0].varbinds).at(-1)!;
    const measured = Number(value.replace('Gauge32: ', ''));
    expect(named(`.${oid}`)).toMatch(
      new RegExp(`^apmTransactionResponsiveness\\.${HTTP}\\.1\\.\\d+\\.4\\.192\\.0\\.2\\.2\\.`),
    );
    expect(measured).toBeGreaterThanOrEqual(Math.floor(atServer));
    expect(measured).toBeLessThanOrEqual(Math.ceil(atClient));
    expect(await probe.count(`.${oid}`)).toBe(measured);
    expect((await probe.walk(`apmTransactionSuccess.${HTTP}.1`)).match(/ 1$/gm)).toHaveLength(2);
  });
});
