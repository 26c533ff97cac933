import type { ByteReader } from '../byte-reader.ts';

/** Gives all that comes before any damage, in chunks of bounded length that are valid until the next is asked for. */
export type Unpacker = (input: ByteReader, name: string) => AsyncGenerator<Buffer>;

export interface Packing {
  readonly name: string;
  /** Whether unpacking holds megabytes. */
  readonly isCostly: boolean;
  load(): Promise<Unpacker>;
}

export const PACKING_MAGIC_LENGTH = 4;

const gzip: Packing = { name: 'gzip', isCostly: false, load: async () => (await import('./gzip.ts')).unpackGzip };
const zstd: Packing = { name: 'zstd', isCostly: true, load: async () => (await import('./zstd.ts')).unpackZstd };
const xz: Packing = { name: 'xz', isCostly: true, load: async () => (await import('./xz.ts')).unpackXz };
const lz4: Packing = { name: 'lz4', isCostly: true, load: async () => (await import('./lz4.ts')).unpackLz4 };

/** How streams start, in hex. pzstd opens with a skippable frame. */
const STARTS: readonly (readonly [RegExp, Packing])[] = [
  [/^1f8b(08|$)/, gzip],
  [/^(28b52ffd|5.2a4d18)/, zstd],
  [/^fd377a58/, xz],
  [/^(04224d18|02214c18)/, lz4],
];

export function packingOf(head: Buffer): Packing | undefined {
  const start = head.toString('hex', 0, PACKING_MAGIC_LENGTH);
  return STARTS.find(([pattern]) => pattern.test(start))?.[1];
}
