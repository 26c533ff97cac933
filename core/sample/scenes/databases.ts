import { Connection } from '../dialogue.ts';
import { Dscp, type Office } from '../office.ts';
import type { Scene } from '../timeline.ts';
import { type Bytes, bytes, sized, u16, u32, zeros } from '../wire/bytes.ts';
import { lookUp } from './names.ts';

const POSTGRES_VERSION = u32(0x30000);
const TEXT_TYPE = u32(25);

/** PostgreSQL's lengths count themselves. */
function postgresMessage(type: string, ...parts: Bytes[]): Buffer {
  const body = bytes(...parts);
  return bytes(type, u32(body.length + 4), body);
}

export function* queryPostgres(office: Office, time: number): Scene {
  const { random, servers } = office;
  const [client, server] = [random.pick([servers.erp, servers.intranet]), servers.postgres];
  const start = yield* lookUp(office, time, client, server);
  const database = new Connection(office, start, { client, server, port: 5432, dscp: Dscp.af21, ipv4: true });
  const ready = postgresMessage('Z', 'I');
  const columns = postgresMessage('T', u16(1), 'state\0', zeros(6), TEXT_TYPE, u16(-1), u32(-1), u16(0));
  const row = postgresMessage('D', u16(1), sized(4, 'packed and ready to leave'));
  yield* database.open();
  yield* database.ask(
    postgresMessage('', POSTGRES_VERSION, 'user\0orders\0database\0orders\0\0'),
    bytes(postgresMessage('R', u32(0)), ready),
  );
  for (let left = random.integer(2, 10); left > 0; left--) {
    const rows = Math.ceil(random.around(6, 1.2));
    yield* database.ask(
      postgresMessage('Q', `SELECT state FROM orders WHERE week = ${random.integer(1, 52)}\0`),
      bytes(columns, Buffer.alloc(rows * row.length, row), postgresMessage('C', `SELECT ${rows}\0`), ready),
    );
    database.pause(0.02, 1);
  }
  yield* database.send('client', postgresMessage('X'));
  yield* database.close();
}

export function* queryRedis(office: Office, time: number): Scene {
  const { random, servers } = office;
  const [client, server] = [servers.intranet, servers.redis];
  const start = yield* lookUp(office, time, client, server);
  const cache = new Connection(office, start, { client, server, port: 6379, dscp: Dscp.af21 });
  const bulk = (text: string): string => `$${text.length}\r\n${text}\r\n`;
  yield* cache.open();
  for (let left = random.integer(3, 12); left > 0; left--) {
    const value = random.noise(random.integer(10, 200)).toString('hex');
    yield* cache.ask(`*2\r\n${bulk('GET')}${bulk(`page:${random.integer(1, 999)}`)}`, bulk(value));
    cache.pause(0.05, 1);
  }
  yield* cache.close();
}

/** A service that is down. */
export function refusedConnection(office: Office, time: number): Scene {
  const parties = { client: office.random.pick(office.desks), server: office.servers.build, port: 8080 };
  return new Connection(office, time, parties).refuse();
}
