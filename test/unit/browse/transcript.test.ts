import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { Shelf } from '../../../core/browse/shelf.ts';
import { PAGE_OCTETS, TranscriptPages } from '../../../core/browse/transcript-pages.ts';
import { browseFile } from '../../support/browse.ts';
import { host, pcapFile, tcpFrame } from '../../support/frames.ts';
import { scratchFolder } from '../../support/tools.ts';

const [client, server] = [host(1, 50000), host(2, 7000)];

it('pages give back any turns whole', () => {
  const turn = fc.record({
    side: fc.nat(1),
    length: fc.constantFrom(1, 9, PAGE_OCTETS - 1, 70_000),
    times: fc.constantFrom(1, 1, 401),
  });
  const property = fc.property(fc.array(turn, { maxLength: 6 }), (kinds) => {
    const pages = new TranscriptPages();
    const written = kinds.flatMap(({ side, length, times }) => Array(length < 10 ? times : 1).fill({ side, length }));
    written.forEach(({ side, length }, i) => {
      const part = { frame: i, side, missing: i, data: Buffer.alloc(length, i) };
      pages.add({ ...part, continues: false });
      pages.add({ ...part, continues: true });
    });
    const read: number[][] = [];
    for (let page = 0; page < pages.count; page++) {
      for (const { frame, side, missing, continues, data } of pages.turnsOf(page)) {
        if (!data.equals(Buffer.alloc(data.length, frame))) throw new Error('wrong data');
        if (continues) read.at(-1)![2] += data.length;
        else read.push([side, missing, data.length]);
      }
    }
    expect(read).toEqual(written.map(({ side, length }, i) => [side, i, 2 * length]));
  });
  fc.assert(property, { seed: 2, numRuns: 60 });
});

it('a shelf gives back pages beyond what it keeps in memory', () => {
  const shelf = new Shelf();
  const loaders = Array.from({ length: 20 }, (_, i) => shelf.put(Buffer.alloc(1 << 20, i)));
  expect(loaders.map((load, i) => load().equals(Buffer.alloc(1 << 20, i)))).not.toContain(false);
  shelf.close();
});

it('a long conversation is shown, searched across its pages and saved, all of it', async () => {
  const body = Buffer.alloc(600_000, '.');
  for (const at of [PAGE_OCTETS - 6, 599_000]) body.write('Needle(', at);
  const frames = [tcpFrame({ from: client, to: server, sequence: 1 }, 'get')];
  for (let at = 0; at < body.length; at += 1000) {
    frames.push(tcpFrame({ from: server, to: client, sequence: at }, body.subarray(at, at + 1000)));
  }
  const { call, rows } = await browseFile(pcapFile(frames));
  await rows();
  const filter = (await call('packets.frame', { number: 1 })).conversation.equation;
  const path = join(scratchFolder(), 'body');
  expect(await call('packets.saveConversation', { filter, path, side: 1 })).toEqual({ octets: 600_000 });
  expect(readFileSync(path).equals(body)).toBe(true);
  expect(await call('packets.follow', { filter, page: 99 })).toMatchObject({
    sent: [3, 600_000],
    page: 9,
    progress: 1,
  });

  async function find(text: string, from: object, backwards = false) {
    const hit = await call('packets.findInConversation', { filter, text, from, backwards });
    return hit.state === 'searching' ? find(text, hit, backwards) : hit;
  }
  const first = { state: 'found', page: 0, offset: PAGE_OCTETS - 3, length: 7 };
  expect(await find('needle(', { page: 0, offset: 0 })).toEqual(first);
  const second = await find('4e 65 65', { page: 0, offset: first.offset + 1 });
  expect(second).toMatchObject({ page: 9, offset: 599_003 - 9 * PAGE_OCTETS, length: 3 });
  expect(await find('NEEDLE(', { page: 9, offset: second.offset - 1 }, true)).toEqual(first);
  expect(await find('get.', { page: 0, offset: 0 })).toEqual({ state: 'none' });
});
