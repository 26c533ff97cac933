import { Connections } from '../analysis/connections/table.ts';
import { Tap } from '../analysis/connections/tap.ts';
import { Names } from '../analysis/names/names.ts';
import { tuneEngine } from '../base/engine.ts';
import { Signal } from '../base/signal.ts';
import { formatCount } from '../base/text/units.ts';
import { Clock, SECOND } from '../base/time/clock.ts';
import { linkTypeName } from '../capture/link-types.ts';
import type { Packet } from '../capture/packet.ts';
import { type CapturePaths, captureName, readCapture } from '../capture/read-capture.ts';
import { Classifier } from '../decode/classifier.ts';
import { Directory } from '../decode/directory/directory.ts';
import { CATALOG } from '../protocols/index.ts';
import { SweepPeriod } from './connections.ts';
import { FILE_IF_INDEX } from './session.ts';
import { TimeKeeper } from './time-keeper.ts';

/** Reads a capture for its connections alone, without the RMON groups. */
export class ConnectionReading {
  private readonly clock = new Clock();
  readonly table = new Connections(() => this.second);
  readonly warned = new Signal<[warning: string]>();
  /** From 0 to 1, if the input's size is known. */
  progress: number | undefined;
  frames = 0;

  private get second(): number {
    return (this.clock.now / SECOND) | 0;
  }

  /** Every connection has ended when this settles, even if the input broke off. */
  async read(paths: CapturePaths, signal?: AbortSignal): Promise<void> {
    const { clock, table, warned } = this;
    tuneEngine();
    const directory = new Directory(CATALOG);
    const classifier = new Classifier(directory);
    const tap = new Tap(table, new Names(), directory, FILE_IF_INDEX);
    const unknownLinks = new Set<number>();
    const times = new TimeKeeper(clock, (packet: Packet) => {
      const time = packet.seconds * SECOND + ((packet.nanoseconds / 1000) | 0);
      if (!clock.started) clock.start(time);
      clock.advance(time - clock.origin);
      const flow = classifier.classify(packet, this.second);
      const { frame } = classifier;
      if (!frame.knownLink) unknownLinks.add(packet.linkType);
      tap.follow(frame, flow, 1, frame.octets);
      this.frames++;
    });
    clock.every(SweepPeriod.file * SECOND, () => table.sweep(), { keep: () => 1 });
    let lost = 0;
    try {
      await readCapture(paths, times.take, {
        signal,
        onProgress: (bytes, total) => (this.progress = total ? bytes / total : undefined),
        onWarning: (text) => warned.emit(text),
        onDrops: (frames) => (lost += frames),
      });
    } finally {
      times.end();
      table.endAll();
      clock.close();
    }
    const name = captureName(paths);
    if (times.warning) warned.emit(`${name} ${times.warning}`);
    if (lost > 0) warned.emit(`${name} says that ${formatCount(lost)} frames were dropped while it was captured`);
    for (const link of unknownLinks)
      warned.emit(`Remora can't decode ${linkTypeName(link)}: its frames are in no connection`);
  }
}
