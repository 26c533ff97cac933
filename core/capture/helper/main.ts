// The only process with capture rights. It opens one interface, gives the rights up, and never looks inside a frame.
import { parseArgs } from 'node:util';
import { messageOf } from '../../base/errors.ts';
import { type Backend, quit, STDERR, tell, writeAll } from './backend.ts';
import { CapBackend } from './cap-backend.ts';
import { LibpcapBackend } from './libpcap-backend.ts';
import {
  BACKENDS,
  CaptureFailure,
  type HelperOptions,
  MAX_SNAP_LENGTH,
  MIN_SNAP_LENGTH,
  SEND_HEADER_LENGTH,
} from './protocol.ts';
import { RingBackend } from './ring-backend.ts';

const REPORT_MS = 250;
const HEARTBEAT_MS = 1000;
const NOBODY = 65_534;

function readOptions(): HelperOptions {
  const { values } = parseArgs({
    options: {
      interface: { type: 'string' },
      backend: { type: 'string', default: BACKENDS[0] },
      'snap-length': { type: 'string', default: String(MAX_SNAP_LENGTH) },
      promiscuous: { type: 'boolean', default: false },
    },
  });
  const backend = BACKENDS.find((name) => name === values.backend);
  const snapLength = Number(values['snap-length']);
  if (!values.interface || !backend || !(snapLength >= MIN_SNAP_LENGTH && snapLength <= MAX_SNAP_LENGTH)) {
    throw new Error('usage: capture-helper --interface=NAME [--backend=libpcap|cap] [--snap-length=N] [--promiscuous]');
  }
  return { device: values.interface, backend, snapLength, promiscuous: values.promiscuous };
}

const lacksLibrary = (error: unknown): boolean => error instanceof CaptureFailure && error.cause === 'library';

function openBackend(options: HelperOptions): Backend {
  if (options.backend === 'cap') return new CapBackend(options);
  try {
    return RingBackend.open(options) ?? new LibpcapBackend(options);
  } catch (error) {
    if (!lacksLibrary(error)) throw error;
    try {
      return new CapBackend(options);
    } catch (capError) {
      throw lacksLibrary(capError) ? error : capError;
    }
  }
}

/** Becomes the user who asked for the rights, or nobody when Remora itself runs as root. */
function dropRights(): void {
  if (process.geteuid?.() !== 0) return;
  const asker = Number(process.env.SUDO_UID ?? process.env.PKEXEC_UID);
  try {
    process.setgroups?.([]);
    process.setgid?.(NOBODY);
    process.setuid?.(asker || NOBODY);
  } catch (error) {
    // A container's root may have no other user to become. Rights that were only lent must go back.
    if (asker) throw new Error(`the helper could not give up its rights: ${messageOf(error)}`, { cause: error });
  }
}

function forEachFrameToSend(send: (frame: Buffer) => void): void {
  let pending: Buffer = Buffer.alloc(0);
  process.stdin.on('data', (chunk: Buffer) => {
    pending = pending.length > 0 ? Buffer.concat([pending, chunk]) : chunk;
    let at = 0;
    while (pending.length - at >= SEND_HEADER_LENGTH) {
      const length = pending.readUInt32LE(at);
      if (length > MAX_SNAP_LENGTH) quit();
      const end = at + SEND_HEADER_LENGTH + length;
      if (end > pending.length) break;
      send(pending.subarray(at + SEND_HEADER_LENGTH, end));
      at = end;
    }
    pending = pending.subarray(at);
  });
}

async function serve(backend: Backend): Promise<void> {
  let unsent = 0;
  const reportLosses = (): void => {
    const drops = backend.takeDrops();
    if (drops + unsent > 0) tell({ kind: 'lost', drops, unsent });
    unsent = 0;
  };
  setInterval(reportLosses, REPORT_MS);
  forEachFrameToSend((frame) => {
    if (!backend.send(frame)) unsent++;
  });
  process.stdin.on('end', quit).on('error', quit);
  // macOS never tells that a named pipe's last writer has gone, but a write that has no reader fails there too.
  setInterval(() => writeAll(STDERR, Buffer.from('\n')), HEARTBEAT_MS);
  tell({ kind: 'ready', backend: backend.name, promiscuous: backend.promiscuous });
  await backend.run(reportLosses);
}

// Lets Remora find out whether sudo would start the helper.
if (process.argv[2] === '--check') process.exit(0);

try {
  // Ctrl-C reaches the whole process group, and Remora decides what it means.
  process.on('SIGINT', () => undefined);
  const backend = openBackend(readOptions());
  dropRights();
  await serve(backend);
} catch (error) {
  tell({ kind: 'failed', cause: error instanceof CaptureFailure ? error.cause : 'other', text: messageOf(error) });
  process.exit(1);
}
