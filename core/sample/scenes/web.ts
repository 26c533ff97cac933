import { Connection, Dialogue, type Parties } from '../dialogue.ts';
import { type Device, Dscp, type Office } from '../office.ts';
import type { Scene } from '../timeline.ts';
import { bytes } from '../wire/bytes.ts';
import type { Side } from '../wire/conversation.ts';
import { quicData, type QuicIds, quicInitial } from '../wire/quic.ts';
import { textMessage } from '../wire/services.ts';
import { clientHello, type Entropy, serverHello, TlsContent, tlsRecord } from '../wire/tls.ts';
import { udpFrame } from '../wire/transport.ts';
import { lookUp } from './names.ts';

const TLS_RECORD = 16384;
const QUIC_PACKET = 1240;
const PAGE = Buffer.alloc(14600, '<li><a href="/orders">Open orders, by week and region</a></li>\n');

/** The most common first. */
const REQUESTS: [method: string, path: string, status: string][] = [
  ['GET', '/', '200 OK'],
  ['GET', '/api/orders', '200 OK'],
  ['POST', '/api/orders', '201 Created'],
  ['GET', '/static/app.css', '304 Not Modified'],
  ['GET', '/reports/weekly', '200 OK'],
  ['HEAD', '/health', '200 OK'],
  ['GET', '/favicon.ico', '404 Not Found'],
  ['PUT', '/api/orders/1042', '200 OK'],
  ['GET', '/reports/yearly', '500 Internal Server Error'],
  ['DELETE', '/api/orders/977', '403 Forbidden'],
  ['OPTIONS', '/api/orders', '200 OK'],
];

const entropyOf =
  ({ random }: Office): Entropy =>
  (length) =>
    random.noise(length);

export function* plainWeb(office: Office, time: number, server: Device, dscp = Dscp.none): Scene {
  const { random } = office;
  const client = random.pick(office.desks);
  const http = new Connection(office, yield* lookUp(office, time, client, server), { client, server, port: 80, dscp });
  yield* http.open();
  for (let left = random.integer(1, 4); left > 0; left--) {
    const [method, path, status] = random.favourite(REQUESTS);
    const order = method.startsWith('P') ? `{"item":${random.integer(100, 999)},"quantity":2}` : '';
    const headers = { Host: server.name, 'User-Agent': 'Mozilla/5.0', Accept: '*/*' };
    const hasPage = method === 'GET' && status === '200 OK';
    const size = hasPage ? office.transferSize(5000, 1.3) : 0;
    yield* http.ask(
      textMessage(
        `${method} ${path} HTTP/1.1`,
        order ? { ...headers, 'Content-Type': 'application/json' } : headers,
        order,
      ),
      textMessage(`HTTP/1.1 ${status}`, { Server: 'nginx', 'Content-Type': 'text/html', 'Content-Length': size }),
    );
    yield* http.stream('server', size, PAGE.length, (length) => PAGE.subarray(0, length));
    yield* http.acknowledge();
    http.pause(0.3, 1);
  }
  yield* http.close();
}

function* sendRecords(tls: Connection, side: Side, size: number): Scene {
  const record = (length: number): Buffer =>
    tlsRecord(TlsContent.applicationData, tls.office.random.noise(length + 17));
  yield* tls.stream(side, size, TLS_RECORD, record);
}

/** One TLS connection with a turn for each pair of request and response sizes. */
export function* secureWeb(office: Office, time: number, parties: Parties, turns: [number, number][]): Scene {
  const tls = new Connection(office, yield* lookUp(office, time, parties.client, parties.server), parties);
  const entropy = entropyOf(office);
  const encrypted = (length: number): Buffer =>
    bytes(tlsRecord(TlsContent.changeCipherSpec, [1]), tlsRecord(TlsContent.applicationData, entropy(length)));
  yield* tls.open();
  yield* tls.send('client', tlsRecord(TlsContent.handshake, clientHello(parties.server.name, 'h2', entropy)));
  tls.pause(0.002);
  yield* tls.send('server', bytes(tlsRecord(TlsContent.handshake, serverHello(entropy)), encrypted(3400)));
  yield* tls.send('client', encrypted(53));
  for (const [request, response] of turns) {
    yield* sendRecords(tls, 'client', request);
    tls.think();
    yield* sendRecords(tls, 'server', response);
    yield* tls.acknowledge();
    tls.pause(0.4, 1.5);
  }
  yield* tls.close();
}

/** Most turns are small, and a few carry most of the octets. */
const browsingTurns = (office: Office): [number, number][] =>
  Array.from({ length: Math.ceil(office.random.around(2, 0.9)) }, () => [
    office.transferSize(400, 0.9),
    office.transferSize(1500, 2),
  ]);

export const browse = (office: Office, time: number, server: Device, dscp = Dscp.none): Scene =>
  secureWeb(office, time, { client: office.user(), server, port: 443, dscp }, browsingTurns(office));

class QuicConnection extends Dialogue {
  private readonly ids: QuicIds = { client: this.office.random.noise(8), server: this.office.random.noise(8) };

  *open(): Scene {
    const entropy = entropyOf(this.office);
    yield this.datagram(
      'client',
      quicInitial('client', this.ids, clientHello(this.parties.server.name, 'h3', entropy)),
    );
    yield this.datagram('server', quicInitial('server', this.ids, serverHello(entropy)));
  }

  *send(side: Side, size: number): Scene {
    for (let left = size, count = 1; left > 0; left -= QUIC_PACKET, count++) {
      yield this.emit(side, this.packet(side, Math.min(left, QUIC_PACKET) + 20));
      if (count % 4 === 0) yield this.follow(this.packet(side === 'client' ? 'server' : 'client', 26));
      if (count % 32 === 0) this.time += this.parties.server.roundTrip;
    }
  }

  private packet(side: Side, length: number): Buffer {
    return udpFrame(this.routes[side], quicData(side, this.ids, this.office.random.noise(length)));
  }
}

function* openQuic(office: Office, time: number, server: Device, dscp?: number): Scene<QuicConnection> {
  const client = office.user();
  const start = yield* lookUp(office, time, client, server);
  const quic = new QuicConnection(office, start, { client, server, port: 443, dscp });
  yield* quic.open();
  return quic;
}

export function* browseOverQuic(office: Office, time: number, server: Device): Scene {
  const quic = yield* openQuic(office, time, server);
  for (const [request, response] of browsingTurns(office)) {
    yield* quic.send('client', request);
    quic.think();
    yield* quic.send('server', response);
    quic.pause(0.4, 1.5);
  }
}

export function* videoMeeting(office: Office, time: number, seconds: number): Scene {
  const server = office.sites.find(({ name }) => name.startsWith('video')) ?? office.sites[0];
  const quic = yield* openQuic(office, time, server, Dscp.af41);
  while (quic.time < time + seconds) {
    yield* quic.send('client', office.transferSize(700, 0.4));
    yield* quic.send('server', office.transferSize(3000, 0.5));
    quic.pause(0.07, 0.1);
  }
}
