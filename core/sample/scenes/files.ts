import { Connection, type Parties } from '../dialogue.ts';
import { Dscp, type Office } from '../office.ts';
import type { Scene } from '../timeline.ts';
import { type Bytes, bytes, sized, u16, zeros } from '../wire/bytes.ts';
import { command, converse } from './mail.ts';
import { lookUp } from './names.ts';
import { secureWeb } from './web.ts';

const BLOCK = 32768;
const SMB_READ = 8;

/** A passive download. */
export function* ftpDownload(office: Office, time: number): Scene {
  const { random } = office;
  const parties = { client: random.pick(office.desks), server: office.servers.build, dscp: Dscp.af11, ipv4: true };
  const start = yield* lookUp(office, time, parties.client, parties.server);
  const control = new Connection(office, start, { ...parties, port: 21 });
  const port = random.integer(50100, 50999);
  const size = office.transferSize(150_000, 0.8);
  yield* converse(control, '220 Build server', [
    ['USER anonymous', '331 Any password will do'],
    ['PASS guest', '230 Logged in'],
    ['CWD /nightly', random.chance(0.3) ? '550 No such directory' : '250 Directory changed'],
    ['TYPE I', '200 Binary mode'],
    ['PASV', `227 Entering Passive Mode (${[...parties.server.ip, ...u16(port)].join()})`],
  ]);
  const data = new Connection(office, control.time, { ...parties, port });
  yield* data.open();
  control.time = data.time;
  yield* command(control, [['RETR firmware.bin', `150 Sending ${size} bytes`]]);
  data.time = control.time;
  yield* data.stream('server', size, BLOCK, (length) => random.noise(length));
  yield* data.close();
  control.time = data.time;
  yield* control.send('server', '226 Transfer complete\r\n');
  yield* command(control, [['QUIT', '221 Goodbye']]);
  yield* control.close();
}

function littleEndian(width: number, value: number): Buffer {
  const field = zeros(width);
  field.writeUIntLE(value, 0, Math.min(width, 6));
  return field;
}

function smbRead(id: number, response: boolean, ...body: Bytes[]): Buffer {
  const fields = [[2, 64], [2, 1], [4, 0], [2, SMB_READ], [2, 1], [4, Number(response)], [4, 0], [8, id], [4, 0], [4, 1], [8, 1]]; // prettier-ignore
  return sized(4, '\xfeSMB', ...fields.map(([width, value]) => littleEndian(width, value)), zeros(16), ...body);
}

/** SMB2 reads of a file that is already open. */
export function* readShare(office: Office, time: number): Scene {
  const { random } = office;
  const [client, server] = [random.pick(office.desks), office.servers.files];
  const start = yield* lookUp(office, time, client, server);
  const smb = new Connection(office, start, { client, server, port: 445, dscp: Dscp.af11 });
  const [file, size] = [random.noise(16), office.transferSize(20_000, 1.5)];
  yield* smb.open();
  for (let offset = 0, id = 1; offset < size; offset += BLOCK, id++) {
    const data = random.noise(Math.min(BLOCK, size - offset));
    const length = littleEndian(4, data.length);
    yield* smb.ask(
      smbRead(id, false, [49, 0, 80, 0], length, littleEndian(8, offset), file, zeros(17)),
      smbRead(id, true, [17, 0, 80, 0], length, zeros(8), data),
    );
  }
  yield* smb.close();
}

function sshPacket(...parts: Bytes[]): Buffer {
  const payload = bytes(...parts);
  const padding = 4 + (-(payload.length + 9) & 7);
  return sized(4, [padding], payload, zeros(padding));
}

function* openSsh(office: Office, time: number, parties: Omit<Parties, 'port'>): Scene<Connection> {
  const start = yield* lookUp(office, time, parties.client, parties.server);
  const ssh = new Connection(office, start, { ...parties, port: 22 });
  const key = (length: number): Buffer => sized(4, office.random.noise(length));
  const signed = (length: number): Buffer => sized(4, sized(4, 'ssh-ed25519'), key(length));
  const bothWays = ['chacha20-poly1305@openssh.com', 'hmac-sha2-256', 'none', ''].flatMap((name) => [name, name]);
  const algorithms = ['curve25519-sha256', 'ssh-ed25519', ...bothWays].map((name) => sized(4, name));
  const offer = (): Buffer => sshPacket([20], office.random.noise(16), ...algorithms, zeros(5));
  const newKeys = sshPacket([21]);
  yield* ssh.open();
  yield* ssh.ask('SSH-2.0-OpenSSH_9.6\r\n', 'SSH-2.0-OpenSSH_9.2\r\n');
  yield* ssh.ask(offer(), offer());
  yield* ssh.ask(sshPacket([30], key(32)), bytes(sshPacket([31], signed(32), key(32), signed(64)), newKeys));
  yield* ssh.send('client', newKeys);
  return ssh;
}

/** Someone types, and now and then a command prints. */
export function* shell(office: Office, time: number): Scene {
  const { random } = office;
  const parties = { client: random.favourite(office.desks), server: office.servers.build, dscp: Dscp.cs2 };
  const ssh = yield* openSsh(office, time, parties);
  for (let keys = random.around(40, 0.7); keys > 0; keys--) {
    ssh.pause(0.2, 0.9);
    yield* ssh.ask(random.noise(36), random.noise(random.chance(0.1) ? random.integer(100, 3000) : 36));
    yield* ssh.acknowledge();
  }
  yield* ssh.close();
}

/** The file server copies `size` octets to the backup server in about `seconds`. */
export function* backup(office: Office, time: number, size: number, seconds: number): Scene {
  const { files, backup } = office.servers;
  const ssh = yield* openSsh(office, time, { client: files, server: backup, dscp: Dscp.cs1, ipv4: true });
  for (let sent = 0; sent < size; sent += BLOCK) {
    yield* ssh.ask(office.random.noise(BLOCK), office.random.noise(44));
    ssh.pause((seconds * BLOCK) / size);
  }
  yield* ssh.close();
}

/** A camera uploads a still picture. */
export function* snapshot(office: Office, time: number): Scene {
  const { random } = office;
  const parties = { client: random.pick(office.cameras), server: office.servers.recorder, dscp: Dscp.af31, port: 443 };
  yield* secureWeb(office, time, parties, [[office.transferSize(24_000, 0.3), 200]]);
}
