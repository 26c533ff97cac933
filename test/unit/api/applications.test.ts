import { expect, test } from 'vitest';
import { openFrames } from '../../support/api.ts';
import { at, host, TcpConversation } from '../../support/frames.ts';

function visit(start: number, server: number, seconds: number, status: number) {
  const web = new TcpConversation({ client: host(1, 40_000 + start), server: host(server, 80) });
  return [
    ...at(start, web.open(), web.send('client', 'GET / HTTP/1.1\r\nHost: shop.example\r\n\r\n')),
    ...at(start + seconds, web.send('server', `HTTP/1.1 ${status} X\r\nContent-Length: 0\r\n\r\n`), web.close()),
  ];
}

test('a search of transactions or servers goes by their words, not by their raw figures', async () => {
  const { call } = await openFrames([...visit(0, 2, 0.404, 200), ...visit(1, 40, 0.1, 404)]);
  const { app, orientation } = (await call('applications.overview')).applications[0];
  const transactions = await call('applications.transactions', { app, orientation, query: { search: '404' } });
  expect(transactions).toMatchObject({ total: 2, rows: [{ outcome: 'Answered 404' }] });
  const servers = await call('applications.peers', { app, orientation, role: 'server', query: { search: '40' } });
  expect(servers).toMatchObject({ total: 2, rows: [{ address: '10.0.0.40' }] });
});
