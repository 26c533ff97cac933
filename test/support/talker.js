// `serve` answers on port 7000. `NAME KIND ADDRESS` takes that name, talks to it for a second, and ends with its stdin.
import { createSocket } from 'node:dgram';
import { connect, createServer } from 'node:net';

const PORT = 7000;
const [name, kind, address] = process.argv.slice(2);
const chunk = Buffer.alloc(1000);
const ignore = () => {};
process.title = name;
process.stdin.on('end', process.exit).resume();

if (name === 'serve') {
  const udp = createSocket('udp6');
  udp.on('message', (datagram, from) => udp.send(datagram, from.port, from.address)).bind(PORT);
  createServer((socket) => socket.on('error', ignore).pipe(socket)).listen(PORT, '::', () => console.log('ready'));
} else {
  const family = address.includes(':') ? 'udp6' : 'udp4';
  const open = {
    tcp() {
      const socket = connect(PORT, address).on('error', ignore).resume();
      return () => socket.write(chunk);
    },
    udp() {
      const socket = createSocket(family).on('error', ignore);
      return () => socket.send(chunk, PORT, address);
    },
    connected() {
      const socket = createSocket(family).on('error', ignore);
      let isConnected = false;
      socket.connect(PORT, address, () => (isConnected = true));
      return () => isConnected && socket.send(chunk);
    },
  }[kind];
  const senders = Array.from({ length: 10 }, open);
  const timer = setInterval(() => senders.forEach((send) => send()), 50);
  setTimeout(() => (clearInterval(timer), console.log('done')), 1000);
}
