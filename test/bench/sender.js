// Runs in a benchmark's namespace. `frames|stream ADDRESS RATE SECONDS` sends, and prints the rate that it reached.
// A stream waits at its own ADDRESS for `take ADDRESS`.
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import koffi from 'koffi';

const PORT = 5001;
const FLOWS = 1000;
/** With its headers and check sequence, a frame of 64 octets. */
const PAYLOAD = 18;
const BURST = 32;
const [SOL_UDP, UDP_SEGMENT] = [17, 103];
const [kind, address, rate, seconds] = process.argv.slice(2);

/** `send` gives how much it has sent. Time that was lost is made up for only as far as a real link could. */
async function pace(send) {
  const began = performance.now();
  let [sent, forgone] = [0, 0];
  for (let elapsed = 0; elapsed < seconds; elapsed = (performance.now() - began) / 1000) {
    forgone = Math.max(forgone, (elapsed - 0.005) * rate - sent);
    if (sent + forgone > elapsed * rate) await sleep(1);
    else sent += await send();
  }
  console.log(sent / seconds);
}

/** The kernel cuts each write into a burst of datagrams, which is several times as fast as tcpreplay. */
async function sendFrames() {
  const libc = koffi.load(null);
  const [setOption, write] = ['int setsockopt(int, int, int, void *, int)', 'long write(int, void *, size_t)'].map(
    (signature) => libc.func(signature),
  );
  const sockets = Array.from({ length: FLOWS }, () => createSocket('udp4').unref());
  await Promise.all(sockets.map((socket) => new Promise((resolve) => socket.connect(PORT, address, resolve))));
  const fds = sockets.map((socket) => socket._handle.fd);
  for (const fd of fds) setOption(fd, SOL_UDP, UDP_SEGMENT, Int32Array.of(PAYLOAD), 4);
  const burst = Buffer.alloc(BURST * PAYLOAD);
  let turn = 0;
  await pace(() => Math.max(0, write(fds[turn++ % FLOWS], burst, burst.length)) / PAYLOAD);
}

async function sendStream() {
  const server = createServer().listen(PORT, address, () => console.error('ready'));
  const [socket] = await once(server, 'connection');
  const chunk = Buffer.alloc(64 * 1024);
  await pace(() => new Promise((resolve) => socket.write(chunk, () => resolve(8 * chunk.length))));
  socket.end();
  server.close();
}

/** Reading into one buffer leaves more of the machine to the capture. */
function takeStream() {
  connect({ port: PORT, host: address, onread: { buffer: Buffer.alloc(1 << 20), callback: () => true } });
}

await { frames: sendFrames, stream: sendStream, take: takeStream }[kind]();
