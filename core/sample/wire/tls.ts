import { type Bytes, bytes, sized, u16 } from './bytes.ts';

export const TlsContent = { changeCipherSpec: 20, handshake: 22, applicationData: 23 } as const;
const [TLS_1_2, TLS_1_3] = [u16(0x0303), u16(0x0304)];
const [AES_128_GCM, AES_256_GCM, CHACHA20] = [0x1301, 0x1302, 0x1303];
const X25519 = u16(0x001d);

/** Gives that many random octets. */
export type Entropy = (length: number) => Uint8Array;

export const tlsRecord = (type: number, body: Bytes): Buffer => bytes([type, ...TLS_1_2, ...u16(body.length)], body);

const extension = (type: number, ...data: Bytes[]): Buffer => bytes(u16(type), sized(2, ...data));

/** TLS 1.3's first handshake message. For HTTP/3 it takes the form that QUIC carries. */
export function clientHello(serverName: string, protocol: 'h2' | 'h3', entropy: Entropy): Buffer {
  const quic = protocol === 'h3';
  const maxIdleTimeout = [1, 2, ...u16(0x4000 | 15000)];
  const extensions = [
    extension(0, sized(2, [0], sized(2, serverName))),
    extension(10, sized(2, X25519, u16(0x0017))),
    extension(13, sized(2, [0x0403, 0x0804, 0x0401, 0x0503, 0x0805].flatMap(u16))),
    extension(16, sized(2, sized(1, protocol))),
    extension(43, sized(1, TLS_1_3)),
    extension(51, sized(2, X25519, sized(2, entropy(32)))),
    quic ? extension(57, maxIdleTimeout) : extension(21, Buffer.alloc(280)),
  ];
  const suites = sized(2, [AES_128_GCM, AES_256_GCM, CHACHA20].flatMap(u16));
  const sessionId = sized(1, entropy(quic ? 0 : 32));
  return bytes([1], sized(3, TLS_1_2, entropy(32), sessionId, suites, [1, 0], sized(2, ...extensions)));
}

export function serverHello(entropy: Entropy): Buffer {
  const extensions = sized(2, extension(43, TLS_1_3), extension(51, X25519, sized(2, entropy(32))));
  return bytes([2], sized(3, TLS_1_2, entropy(32), [0], u16(AES_128_GCM), [0], extensions));
}
