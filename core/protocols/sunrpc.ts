import type { Definition } from '../decode/definition.ts';
import type { SessionKind } from '../decode/flows/expectations.ts';
import type { Inspected, Inspector } from '../decode/flows/inspector.ts';
import { IpProtocol, type Frame } from '../decode/frame.ts';
import { hasText, numberAt, skipDigits } from '../decode/readers/text.ts';

/** RFC 2896 numbers these in the layer above the port. */
const RPC_PROGRAMS = {
  portmapper: 100000,
  nfs: 100003,
  ypserv: 100004,
  mountd: 100005,
  ypbind: 100007,
  rquotad: 100011,
  nlockmgr: 100021,
  status: 100024,
} as const;

const PROGRAM: SessionKind = { layer: 111, isServer: true, lifetime: 3600 };
const CALL = 0;
/** GETPORT in version 2 of the portmapper, and GETADDR in versions 3 and 4. */
const LOOK_UP = 3;
const DOT = '.'.charCodeAt(0);

/** Past a credential or a verifier: its flavour, its length and its padded body. */
function skipAuthentication(view: DataView, at: number, end: number): number {
  return at + 8 > end ? end : at + 8 + Math.ceil(view.getUint32(at + 4) / 4) * 4;
}

class LookUp {
  constructor(
    readonly id: number,
    readonly program: number,
    readonly protocol: number,
    readonly isTextual: boolean,
  ) {}
}

function readCall(frame: Frame, flow: Inspected, at: number): void {
  const { view, bytes } = frame.packet;
  const end = frame.payloadEnd;
  if (view.getInt32(at + 12) !== RPC_PROGRAMS.portmapper || view.getInt32(at + 20) !== LOOK_UP) return;
  const body = skipAuthentication(view, skipAuthentication(view, at + 24, end), end);
  if (body + 16 > end) return;
  const isTextual = view.getInt32(at + 16) > 2;
  const named = hasText(bytes, body + 12, end, 'tcp') ? IpProtocol.tcp : IpProtocol.udp;
  flow.kept = new LookUp(view.getInt32(at), view.getInt32(body), isTextual ? named : bytes[body + 11], isTextual);
}

/** The last two numbers of a universal address, such as `192.0.2.1.8.1`, are the port. */
function portOfUniversalAddress(bytes: Uint8Array, at: number, end: number): number {
  let port = 0;
  for (; at < end; at++) {
    if (bytes[at] !== DOT) continue;
    port = ((port << 8) | (numberAt(bytes, at + 1, end) & 255)) & 0xffff;
    at = skipDigits(bytes, at + 1, end) - 1;
  }
  return port;
}

/** Follows the portmapper's answers, so that each program counts under `sunrpc` on whichever port it listens. */
const inspectSunRpc: Inspector = (frame, flow, expectations) => {
  if (flow.serverPort !== PROGRAM.layer) return;
  flow.verb = RPC_PROGRAMS.portmapper;
  const { view, bytes } = frame.packet;
  const recordMark = frame.ipProtocol === IpProtocol.tcp ? 4 : 0;
  const at = frame.payloadOffset + recordMark;
  const end = frame.payloadEnd;
  if (frame.payloadLength === 0 || at + 28 > end) return;
  if (view.getInt32(at + 4) === CALL) return readCall(frame, flow, at);
  const asked = flow.kept;
  if (!(asked instanceof LookUp) || view.getInt32(at) !== asked.id) return;
  const result = skipAuthentication(view, at + 12, end) + 4;
  if (result + 4 > end || view.getInt32(result - 4) !== 0) return;
  const port = asked.isTextual ? portOfUniversalAddress(bytes, result + 4, end) : view.getUint16(result + 2);
  if (port !== 0) expectations.announce(frame.addresses, 0, asked.protocol, port, PROGRAM, asked.program);
  flow.kept = undefined;
};

export const SUNRPC: Definition = {
  name: 'rpc',
  application: 'sunrpc',
  ports: [['sunrpc', 'both', 111, 10801]],
  verbs: Object.entries(RPC_PROGRAMS),
  hasPrograms: true,
  tracksSessions: true,
  inspect: inspectSunRpc,
};
