import { createSocket, type SocketOptions } from 'node:dgram';
import { once } from 'node:events';
import { expect, onTestFinished, test, vi } from 'vitest';
import { openOnEachAddress } from '../../../core/snmp/sockets/each-address.ts';

const addresses = vi.hoisted(() => ['127.0.0.1', '127.0.0.2']);

vi.mock('node:os', () => ({
  networkInterfaces: () => ({ lo: addresses.map((address) => ({ address, family: 'IPv4' })) }),
}));
// Linux lets a socket stand beside a wildcard, as macOS and Windows do, only if both allow it.
vi.mock('node:dgram', async (original) => {
  const dgram = await original<typeof import('node:dgram')>();
  return { createSocket: (options: SocketOptions) => dgram.createSocket({ ...options, reuseAddr: true }) };
});

test.runIf(process.platform === 'linux')("the other systems' wildcard follows the host's addresses", async () => {
  vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval'] });
  onTestFinished(() => void vi.useRealTimers());
  const agent = await openOnEachAddress({
    host: '0.0.0.0',
    port: 0,
    ipv6Only: false,
    receive: ({ datagram, answer }) => answer(datagram),
  });
  const manager = createSocket({ type: 'udp4' }).bind(0, '127.0.0.1');
  onTestFinished(async () => void (await Promise.all([agent.close(), manager.close()])));
  async function answererOf(address: string): Promise<string> {
    manager.send('?', agent.endpoint.port, address);
    return (await once(manager, 'message'))[1].address;
  }

  expect([await answererOf('127.0.0.2'), await answererOf('127.0.0.3')]).toEqual(['127.0.0.2', '127.0.0.1']);
  addresses.splice(1, 1, '192.0.2.99', '127.0.0.3');
  await vi.advanceTimersByTimeAsync(5000);
  await expect.poll(() => answererOf('127.0.0.3')).toBe('127.0.0.3');
  expect(await answererOf('127.0.0.2')).toBe('127.0.0.1');
});
