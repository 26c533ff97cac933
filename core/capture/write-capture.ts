import type { CaptureDetails, CaptureEncoder } from './formats/encoder.ts';
import { PcapEncoder } from './formats/pcap-encoder.ts';
import { PcapngEncoder } from './formats/pcapng-encoder.ts';
import { OutputFile } from './output-file.ts';

export type CaptureFormat = 'pcap' | 'pcapng';
export type CaptureWriter = Pick<CaptureEncoder, 'add' | 'addDrops' | 'frames'>;

export interface WriteOptions extends CaptureDetails {
  /** By default pcap for a name that ends in `.pcap` or `.cap`, and pcapng for any other. */
  readonly format?: CaptureFormat;
  /** Captures being read (`-` is stdin), which must not be overwritten under any name. */
  readonly inputs?: readonly string[];
}

const ENCODERS = { pcap: PcapEncoder, pcapng: PcapngEncoder };

const formatOfPath = (path: string): CaptureFormat => (/\.p?cap$/i.test(path) ? 'pcap' : 'pcapng');

/** Streams what `produce` adds into a file. If anything throws, an older file at the path stays as it was. */
export async function writeCapture(
  path: string,
  options: WriteOptions,
  produce: (writer: CaptureWriter) => unknown,
): Promise<{ frames: number }> {
  const file = new OutputFile(path);
  try {
    await file.open(options.inputs ?? []);
    const encoder = new ENCODERS[options.format ?? formatOfPath(path)]((bytes) => file.write(bytes), options);
    await produce(encoder);
    encoder.end();
    await file.commit();
    return { frames: encoder.frames };
  } finally {
    await file.close();
  }
}
