import type { Flow } from '../../../decode/flows/flow.ts';
import type { Frame } from '../../../decode/frame.ts';
import { RTP_HEADER, startsRtp } from '../../../protocols/rtp/message.ts';
import { Playout } from '../../transactions/datagrams/playout.ts';
import { Counted, MOST_WAITING, type Notes, timeOf } from '../notes.ts';
import { keyOf } from '../tallies.ts';

/** In microseconds. */
const BAD_JITTER = 30_000;
const JUDGED_EVERY = 1e6;
const FORGOTTEN_AFTER = 10e6;
/** Larger packets are video, whose frames come in bursts. */
const LARGEST_VOICE = 400;
/** A longer run of missing packets is a stream that was paused, or switched by a conference server. */
const LONGEST_LOSS = 50;

interface Stream {
  readonly playout: Playout;
  sequence: number;
  /** When it was last judged, and its counts then. */
  judgedAt: number;
  lost: number;
  packets: number;
  isVoice: boolean;
}

/** Notes the seconds in which an RTP stream loses packets or jitters. Its sender is the symptom's server. */
export class Calls {
  private readonly streams = new Map<number, Stream>();

  constructor(private readonly notes: Notes) {}

  see(frame: Frame, flow: Flow): void {
    const { bytes, view } = frame.packet;
    const at = frame.payloadOffset;
    if (!startsRtp(bytes, at, frame.payloadEnd)) return;
    const type = RTP_HEADER.p_type.in(bytes, at);
    const sequence = view.getUint16(at + RTP_HEADER.seq.offset);
    const timestamp = view.getInt32(at + RTP_HEADER.timestamp.offset);
    const key =
      (view.getInt32(at + RTP_HEADER.ssrc.offset) ^ Math.imul(2 * flow.serial + Number(flow.forward), 0x9e3779b1)) >> 1;
    const now = 1000 * timeOf(frame);
    const stream = this.streams.get(key);
    if (stream === undefined || Math.abs(((sequence - stream.sequence) << 16) >> 16) > LONGEST_LOSS) {
      const playout = new Playout(type, sequence, timestamp, now);
      if (stream !== undefined || this.streams.size < MOST_WAITING)
        this.streams.set(key, { playout, sequence, judgedAt: now, lost: 0, packets: 0, isVoice: true });
      return;
    }
    stream.sequence = sequence;
    if (frame.payloadLength > LARGEST_VOICE) stream.isVoice = false;
    stream.playout.add(type, sequence, timestamp, now);
    if (now - stream.judgedAt >= JUDGED_EVERY && stream.isVoice) this.judge(frame, stream, now);
  }

  tick(now: number): void {
    this.streams.forEach(({ playout }, key) => {
      if (1000 * now - playout.highestAt > FORGOTTEN_AFTER) this.streams.delete(key);
    });
  }

  private judge(frame: Frame, stream: Stream, now: number): void {
    const { notes } = this;
    const { playout } = stream;
    const [start, end] = [stream.judgedAt / 1000, now / 1000];
    const lost = Math.max(0, playout.lost - stream.lost);
    notes.tallies.add(
      keyOf(frame.addresses, 0, Counted.media + frame.sourcePort),
      playout.packets - stream.packets + lost,
    );
    stream.judgedAt = now;
    stream.lost += lost;
    stream.packets = playout.packets;
    if (lost === 0 && playout.jitter < BAD_JITTER) return;
    const ends = notes.endsAt(frame, 0, frame.sourcePort);
    if (lost > 0) notes.note('voice-lost', start, end, ends, { seconds: 1, count: lost });
    if (playout.jitter >= BAD_JITTER)
      notes.note('voice-jitter', start, end, ends, { seconds: 1, value: playout.jitter / 1e6 });
    notes.suspect('media', frame, 0, frame.sourcePort, end);
  }
}
