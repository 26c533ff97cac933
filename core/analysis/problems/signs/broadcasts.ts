import { Cast, type Frame } from '../../../decode/frame.ts';
import { type Notes, timeOf } from '../notes.ts';
import { macText, sourceMacOf } from './macs.ts';

/** Frames a second. */
const STORM_RATE = 200;
/** Senders are told apart only in a second that has had this many. */
const CALM = 16;
const MOST_SENDERS = 64;
const PRINTED_OCTETS = 64;

interface Sender {
  readonly mac: number;
  readonly vlan: number;
  count: number;
  repeats: number;
  print: number;
}

/** Whether every host gets it: a broadcast, or a multicast that no switch prunes, unlike a video stream's. */
function isFlooded({ cast, ipVersion, addresses }: Frame): boolean {
  if (cast === Cast.broadcast || ipVersion === 0) return true;
  return ipVersion === 4 ? addresses[4] >>> 8 === 0xe00000 : addresses[4] >>> 16 === 0xff02;
}

function printOf({ packet: { view, start }, end }: Frame): number {
  let print = 0;
  for (let at = Math.min(end, start + PRINTED_OCTETS) - 4; at >= start; at -= 4)
    print = (Math.imul(print, 31) + view.getInt32(at)) | 0;
  return print;
}

/** Notes the seconds in which a link is flooded, and by whom. */
export class Broadcasts {
  private count = 0;
  private first = 0;
  private last = 0;
  private readonly senders = new Map<number, Sender>();

  constructor(private readonly notes: Notes) {}

  /** Takes a frame that is no unicast. */
  see(frame: Frame): void {
    if (!isFlooded(frame)) return;
    this.last = timeOf(frame);
    if (++this.count <= CALM) return void (this.first = this.last);
    // A small integer is found much sooner than the whole address.
    const key = (frame.sourceMacLow ^ (frame.sourceMacHigh << 14)) & 0x3fffffff;
    let sender = this.senders.get(key);
    if (sender === undefined) {
      if (this.senders.size === MOST_SENDERS) return;
      sender = {
        mac: sourceMacOf(frame),
        vlan: frame.tags > 0 ? frame.outerTag & 0xfff : 0,
        count: 0,
        repeats: 0,
        print: 0,
      };
      this.senders.set(key, sender);
    }
    const print = printOf(frame);
    if (print === sender.print) sender.repeats++;
    sender.print = print;
    sender.count++;
  }

  tick(): void {
    const { notes, first, last, count, senders } = this;
    this.count = 0;
    if (count >= STORM_RATE) {
      let rest = count;
      for (const { mac, vlan, count, repeats } of senders.values()) {
        notes.note('broadcasts', first, last, {
          client: macText(mac),
          detail: vlan ? String(vlan) : '',
          count,
          value: repeats,
        });
        rest -= count;
      }
      notes.note('broadcasts', first, last, { count: rest, seconds: Math.abs(last - first) / 1000 });
    }
    if (senders.size > 0) senders.clear();
  }
}
