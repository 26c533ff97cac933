// `serve` answers on every address, and `visit` makes each kind of trouble with a server of its own. See problems.test.ts.
import { createSocket } from 'node:dgram';
import { Resolver } from 'node:dns/promises';
import http from 'node:http';
import tls from 'node:tls';

const ignore = () => {};
const sleep = (milliseconds) => new Promise((done) => setTimeout(done, milliseconds));

function serve() {
  const resolver = createSocket('udp4');
  resolver.on('message', (query, from) =>
    resolver.send(query.fill(0x82, 2, 4).fill(0x81, 2, 3), from.port, from.address),
  );
  resolver.bind(53, '198.51.100.11');
  // Without a certificate it has no cipher to agree on.
  tls.createServer({}).on('tlsClientError', ignore).listen(443);
  const server = http.createServer(async (request, response) => {
    const {
      wait = 0,
      status = 200,
      size = 1000,
      cut,
    } = Object.fromEntries(new URL(request.url, 'http://x').searchParams);
    await sleep(Number(wait));
    response.writeHead(Number(status), { 'content-length': size });
    if (!cut) return response.end(Buffer.alloc(Number(size)));
    response.write('so far');
    await sleep(50);
    response.socket?.resetAndDestroy();
  });
  server.listen(80, () => console.log('ready'));
}

const get = (host, query, { stall = 0, patience = 6500, port = 80 } = {}) =>
  new Promise((done) => {
    const options = { host: `198.51.100.${host}`, port, path: `/page?${query}`, agent: false };
    const request = http.get(options, (response) => sleep(stall).then(() => response.on('error', ignore).resume()));
    const timer = setTimeout(() => request.destroy(), patience);
    request.on('error', ignore).on('close', () => done(clearTimeout(timer)));
  });

const greet = (host) =>
  new Promise((done) => tls.connect(443, `198.51.100.${host}`).on('error', ignore).on('close', done));

function lookUp(host) {
  const resolver = new Resolver({ tries: 1 });
  resolver.setServers([`198.51.100.${host}`]);
  return resolver.resolve4('shop.example').catch(ignore);
}

async function times(count, action) {
  for (let i = 0; i < count; i++) await action();
}

const visit = () =>
  Promise.all([
    times(5, () => get(1, 'size=100000').then(() => get(1, 'status=404'))),
    times(3, () => get(2, 'size=300000', { patience: 2000 })),
    times(4, () => get(3, 'wait=800')),
    get(4, 'size=2000000', { stall: 3000 }),
    times(4, () => get(5, '', { port: 81 })),
    Promise.all([1, 2, 3].map(() => get(6, ''))),
    times(4, () => get(7, 'cut=1')),
    times(3, () => greet(8)),
    times(4, () => get(9, 'status=503')),
    Promise.all([1, 2].map(() => get(10, 'size=2000'))),
    times(4, () => lookUp(11)),
    get(12, 'size=5000000', { patience: 7500 }),
  ]);

({ serve, visit })[process.argv[2]]();
