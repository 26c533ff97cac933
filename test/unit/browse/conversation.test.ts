import { describe, expect, it } from 'vitest';
import { browseFile } from '../../support/browse.ts';
import { arpFrame, echoFrame, host, host6, pcapFile, tcpFrame, udpFrame } from '../../support/frames.ts';

const [client, server] = [host(1, 50000), host(2, 7000)];
const ask = (sequence: number, text: string | Buffer): Buffer => tcpFrame({ from: client, to: server, sequence }, text);
const answer = (sequence: number, text: string): Buffer => tcpFrame({ from: server, to: client, sequence }, text);

async function follow(...frames: Buffer[]) {
  const { call, rows } = await browseFile(pcapFile(frames));
  await rows();
  const { equation: filter, transport } = (await call('packets.frame', { number: 1 })).conversation;
  const { ends, turns } = await call('packets.follow', { filter });
  const said = turns.map(({ side, missing, data }) => `${'><'[side]}${'?'.repeat(missing)}${Buffer.from(data, 'hex')}`);
  return { transport, ends, said, numbers: (await rows({ filter })).numbers };
}

describe('following a conversation', () => {
  it('leaves out other connections of the same hosts', async () => {
    const other = tcpFrame({ from: host(1, 50001), to: server }, 'other');
    expect(
      await follow(ask(1, 'hel'), other, ask(4, 'lo'), answer(9, 'hi'), udpFrame({ from: client, to: server })),
    ).toEqual({
      transport: 'tcp',
      ends: ['10.0.0.1:50000', '10.0.0.2:7000'],
      said: ['>hello', '<hi'],
      numbers: [1, 3, 4],
    });
  });

  it('puts TCP in order across the wrap of sequence numbers, drops repeats and marks gaps', async () => {
    const base = 2 ** 32 - 3;
    const frames = [
      ask(base + 2, 'cd'),
      ask(base, 'ab'),
      ask(base, 'ab'),
      answer(1, 'ok'),
      ask(base + 3, 'def'),
      ask(base + 9, 'j'),
    ];
    expect((await follow(...frames)).said).toEqual(['>abcd', '<ok', '>ef', '>???j']);
  });

  it('keeps datagrams apart, also between equal ports over IPv6', async () => {
    const [a, b] = [host6(1, 5000), host6(2, 5000)];
    const frames = [
      udpFrame({ from: a, to: b }, 'x'),
      udpFrame({ from: a, to: b }, 'x'),
      udpFrame({ from: b, to: a }, 'y'),
    ];
    expect(await follow(...frames, udpFrame({ from: a, to: host6(2, 5001) }, 'z'))).toMatchObject({
      ends: ['[2001:db8::1]:5000', '[2001:db8::2]:5000'],
      said: ['>x', '>x', '<y'],
      numbers: [1, 2, 3],
    });
  });

  it('falls back on the pair of hosts, or of MAC addresses', async () => {
    const [there, elsewhere] = [server, host(3)].map((to) => ({ from: client, to }));
    expect(await follow(echoFrame(there), echoFrame(elsewhere), answer(1, 'a'))).toMatchObject({
      transport: undefined,
      numbers: [1, 3],
    });
    expect(await follow(arpFrame({ ...there, reply: true }), arpFrame(elsewhere))).toMatchObject({
      transport: undefined,
      numbers: [1],
    });
  });
});
