import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { networkInterfaces } from 'node:os';
import { run } from './snmp.ts';

export const hasIpv6 = Object.values(networkInterfaces()).some((list) =>
  list?.some(({ address }) => address === '::1'),
);

/** A UDP socket on loopback that keeps what it receives. */
export async function udpPeer() {
  const socket = createSocket('udp4').bind(0, '127.0.0.1');
  await once(socket, 'listening');
  const received: Buffer[] = [];
  socket.on('message', (datagram) => received.push(datagram));
  const send = (datagram: Uint8Array, address: string) =>
    new Promise((sent) => socket.send(datagram, Number(address.split(':')[1]), '127.0.0.1', sent));
  return {
    socket,
    received,
    address: `127.0.0.1:${socket.address().port}`,
    send,
    async ask(datagram: Uint8Array, address: string): Promise<Buffer> {
      const [[answer]] = await Promise.all([once(socket, 'message'), send(datagram, address)]);
      return answer;
    },
    close: () => socket.close(),
  };
}

/** The first datagram that one of net-snmp's tools sends. */
export async function requestOf(tool: string, flags: string[], ...words: string[]): Promise<Buffer> {
  const peer = await udpPeer();
  const arrived = once(peer.socket, 'message');
  await run(tool, ['-m', '', '-r0', '-t0.01', ...flags, peer.address, ...words]);
  const [datagram] = await arrived;
  peer.close();
  return datagram;
}

/** Stands between a tool and an agent, and returns the last request and the last answer. */
export async function record(agent: string, use: (address: string) => Promise<unknown>) {
  const [front, back] = await Promise.all([udpPeer(), udpPeer()]);
  front.socket.on('message', async (request, from) =>
    front.send(await back.ask(request, agent), `${from.address}:${from.port}`),
  );
  await use(front.address);
  front.close();
  back.close();
  return { request: front.received.at(-1)!, answer: back.received.at(-1)! };
}
