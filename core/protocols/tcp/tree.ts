import { type FieldSpec, listOf } from '../../decode/fields/catalogue.ts';
import { type Cursor, Malformed } from '../../decode/fields/cursor.ts';
import { nameIn, octets } from '../../decode/fields/meanings.ts';
import { summarize, tree } from '../../decode/fields/protocol.ts';
import { IpProtocol, TcpFlag } from '../../decode/frame.ts';
import { analyze, Finding, type Findings, NO_SACKS, Scale, Segment, TcpMark } from './analysis.ts';
import { ANALYSIS, flagLetters, flagNames, Option, OPTIONS, TCP, TCP_HEADER } from './fields.ts';

const LARGEST_SHIFT = 14;
const REPEATS = TcpMark.retransmission | TcpMark.fastRetransmission | TcpMark.spuriousRetransmission;
const BRINGS_NOTHING = TcpMark.spuriousRetransmission | TcpMark.keepAlive;
const IS_LATE = TcpMark.retransmission | TcpMark.outOfOrder;
const TROUBLE =
  REPEATS | TcpMark.outOfOrder | TcpMark.lostSegment | TcpMark.duplicateAck | TcpMark.windowFull | TcpMark.zeroWindow;

/** In the order of `TcpMark`'s bits. */
const FINDINGS: readonly FieldSpec[] = Object.values(ANALYSIS).slice(1, 1 + Math.log2(TcpMark.reset));

const OPTION_GROUPS: Record<number, FieldSpec | undefined> = {
  [Option.end]: TCP['options.eol'],
  [Option.noOperation]: TCP['options.nop'],
  [Option.mss]: TCP['options.mss'],
  [Option.scale]: TCP['options.wscale'],
  [Option.sackPermitted]: TCP['options.sack_perm'],
  [Option.sack]: TCP['options.sack'],
  [Option.timestamps]: TCP['options.timestamp'],
};
const OPTION_FIELDS = listOf(Object.values(TCP).filter(({ name }) => name.startsWith('tcp.option')));
const NUMBERS = listOf(Object.values(TCP).filter(({ name }) => /^tcp\.(stream|seq|nxtseq|ack|window|time)/.test(name)));
const ANALYZED = listOf([TCP.analysis, ...Object.values(ANALYSIS)]);
const MEASURES = listOf([
  TCP.analysis,
  ANALYSIS.acks_frame,
  ANALYSIS.ack_rtt,
  ANALYSIS.initial_rtt,
  ANALYSIS.bytes_in_flight,
]);

/** Edges count from `base`, as the acknowledgment number does. */
function readSacks(cursor: Cursor, base: number): string {
  const readEdge = (spec: FieldSpec): number => {
    const edge = (spec.numberAt(cursor.bytes, cursor.pass(spec.size)) - base) >>> 0;
    cursor.add(spec, spec.size, edge);
    return edge;
  };
  const blocks = cursor.repeat(() => `${readEdge(TCP['options.sack_le'])}-${readEdge(TCP['options.sack_re'])}`);
  cursor.note(TCP['options.sack.count'], blocks.length);
  return `SACK=${blocks.join(',')}`;
}

/** Returns what the summary should say of it. */
function readOptionValue(cursor: Cursor, kind: number, base: number): string | undefined {
  if (kind === Option.mss) return `MSS=${cursor.uint(TCP['options.mss_val'])}`;
  if (kind === Option.sack) return readSacks(cursor, base);
  if (kind === Option.scale) {
    const multiplier = 2 ** Math.min(cursor.uint(TCP['options.wscale.shift']), LARGEST_SHIFT);
    cursor.note(TCP['options.wscale.multiplier'], multiplier);
    return `WS=${multiplier}`;
  }
  if (kind !== Option.timestamps) return undefined;
  cursor.uint(TCP['options.timestamp.tsval']);
  cursor.uint(TCP['options.timestamp.tsecr']);
}

function readOptions(cursor: Cursor, base: number): string {
  const readOption = (): string =>
    cursor.group(OPTION_GROUPS[cursor.peek(1)] ?? nameIn(OPTIONS, cursor.peek(1), 'Option'), () => {
      const kind = cursor.uint(TCP.option_kind);
      if (kind === Option.end || kind === Option.noOperation) return;
      return cursor.within(cursor.uint(TCP.option_len) - 2, () => readOptionValue(cursor, kind, base));
    });
  return cursor.group(TCP.options, () => {
    try {
      return cursor.repeat(readOption).filter(Boolean).join(' ');
    } catch (error) {
      // A bad option must not hide the payload.
      if (!(error instanceof Malformed) || cursor.end < cursor.wireEnd || cursor.fieldsLeft < 0) throw error;
      return '[Malformed option]';
    }
  });
}

const segment = new Segment();

function fillSegment({ bytes, end }: Cursor, start: number, optionsEnd: number): void {
  segment.sequence = TCP_HEADER.seq_raw.in(bytes, start) | 0;
  segment.acknowledgment = TCP_HEADER.ack_raw.in(bytes, start) | 0;
  segment.flags = TCP_HEADER.flags.in(bytes, start);
  segment.window = TCP_HEADER.window_size_value.in(bytes, start);
  segment.shift = Scale.unknown;
  segment.sacks = NO_SACKS;
  const stop = Math.min(end, optionsEnd);
  for (let at = start + TCP_HEADER.octets, next; at + 1 < stop && bytes[at] !== Option.end; at = next) {
    next = at + (bytes[at] === Option.noOperation ? 1 : Math.max(bytes[at + 1], 2));
    if (next > stop) return;
    if (bytes[at] === Option.scale && next === at + 3) segment.shift = Math.min(bytes[at + 2], LARGEST_SHIFT);
    if (bytes[at] !== Option.sack) continue;
    const edges = { length: 2 * ((next - at - 2) >> 3) };
    segment.sacks = Array.from(edges, (_, i) => TCP['options.sack_le'].numberAt(bytes, at + 2 + 4 * i) | 0);
  }
}

/** Returns the words for the list. */
function noteMarks(cursor: Cursor, findings: Findings): string {
  const { [Finding.marks]: marks, [Finding.repetition]: repetition, [Finding.repeatedFrame]: framesBack } = findings;
  const repeated = cursor.number - framesBack;
  const specs = FINDINGS.filter((_, bit) => marks & (1 << bit));
  for (const spec of specs) cursor.note(spec);
  if (marks & REPEATS && !(marks & TcpMark.retransmission)) cursor.note(ANALYSIS.retransmission);
  if (marks & TcpMark.duplicateAck) {
    cursor.note(ANALYSIS.duplicate_ack_num, repetition);
    cursor.note(ANALYSIS.duplicate_ack_frame, repeated);
  } else if (marks & TcpMark.retransmission) {
    cursor.note(ANALYSIS.rto, repetition / 1e9);
    cursor.note(ANALYSIS.rto_frame, repeated);
  }
  const isOfFrame = (spec: FieldSpec): boolean => spec === ANALYSIS.retransmission || spec === ANALYSIS.duplicate_ack;
  return specs.map((spec) => (isOfFrame(spec) && framesBack ? `${spec.label} of ${repeated}` : spec.label)).join(', ');
}

function noteNumbers(cursor: Cursor, findings: Findings): void {
  const { [Finding.sequence]: sequence, [Finding.shift]: shift } = findings;
  const { flags, length, window } = segment;
  cursor.note(TCP.stream, findings[Finding.stream]);
  cursor.note(TCP.seq, sequence >>> 0);
  cursor.note(TCP.nxtseq, (sequence + length + (flags & (TcpFlag.syn | TcpFlag.fin) ? 1 : 0)) >>> 0);
  cursor.note(TCP.ack, findings[Finding.acknowledgment] >>> 0);
  cursor.note(TCP.window_size, flags & TcpFlag.syn ? window : window << Math.max(shift, 0));
  if (!(flags & TcpFlag.syn)) cursor.note(TCP.window_size_scalefactor, shift < 0 ? shift : 1 << shift);
  cursor.note(TCP.time_relative, findings[Finding.sinceFirst] / 1e9);
  cursor.note(TCP.time_delta, findings[Finding.sincePrevious] / 1e9);
}

function noteAnalysis(cursor: Cursor, findings: Findings): string {
  const { [Finding.marks]: marks, [Finding.inFlight]: inFlight, [Finding.acknowledgedFrame]: framesBack } = findings;
  if (marks === 0 && inFlight <= 0 && framesBack === 0) return '';
  return cursor.group(TCP.analysis, () => {
    const { [Finding.roundTrip]: roundTrip, [Finding.firstRoundTrip]: firstRoundTrip } = findings;
    if (framesBack > 0) cursor.note(ANALYSIS.acks_frame, cursor.number - framesBack);
    if (framesBack > 0 && roundTrip !== 0) cursor.note(ANALYSIS.ack_rtt, roundTrip / 1e9);
    if (firstRoundTrip > 0) cursor.note(ANALYSIS.initial_rtt, firstRoundTrip / 1e9);
    if (inFlight > 0) cursor.note(ANALYSIS.bytes_in_flight, inFlight);
    return marks ? cursor.group(ANALYSIS.flags, () => noteMarks(cursor, findings)) : '';
  });
}

function noteControls(cursor: Cursor, flags: number): void {
  if (flags & TcpFlag.syn) cursor.note(TCP[flags & TcpFlag.ack ? 'connection.synack' : 'connection.syn']);
  if (flags & TcpFlag.fin) cursor.note(TCP['connection.fin']);
  if (flags & TcpFlag.rst) cursor.note(TCP['connection.rst']);
}

function numbersText(findings: Findings | undefined): string {
  const { flags, length } = segment;
  const sequence = findings?.[Finding.sequence] ?? segment.sequence;
  const acknowledgment = findings?.[Finding.acknowledgment] ?? segment.acknowledgment;
  const window = flags & TcpFlag.syn ? segment.window : segment.window << Math.max(findings?.[Finding.shift] ?? 0, 0);
  const ack = flags & TcpFlag.ack ? ` Ack=${acknowledgment >>> 0}` : '';
  return `[${flagNames(flags)}] Len=${length} Seq=${sequence >>> 0}${ack} Win=${window}`;
}

export const tcp = tree({
  name: 'tcp',
  column: 'TCP',
  title: 'Transmission Control Protocol',
  on: { ipProtocol: [IpProtocol.tcp] },
  dissect(cursor, line) {
    const source = cursor.peek(2);
    const destination = cursor.peek(2, 2);
    line.tone = 'tcp';
    if (cursor.isShown) summarize(cursor, line, `${source} → ${destination}`);
    const start = cursor.header(TCP_HEADER);
    const optionsLength = TCP_HEADER.hdr_len.in(cursor.bytes, start) - TCP_HEADER.octets;
    if (optionsLength < 0) throw new Malformed('its header length is below 20');
    fillSegment(cursor, start, cursor.position + optionsLength);
    const { flags, sequence } = segment;
    const length = (segment.length = Math.max(cursor.wireEnd - cursor.position - optionsLength, 0));
    const isSegment = !cursor.isQuoted && !cursor.awaitsFragments;
    if (isSegment) cursor.note(TCP.len, length);
    noteControls(cursor, flags);
    if (!cursor.isShown && cursor.needs(TCP['flags.str'])) cursor.note(TCP['flags.str'], flagLetters(flags));

    const findings = isSegment
      ? cursor.recall((memory) => {
          memory.converse(IpProtocol.tcp, cursor.ends, source, destination);
          return analyze(segment, memory);
        })
      : undefined;
    const quoted = cursor.isQuoted
      ? cursor.recall((memory) => [memory.converse(IpProtocol.tcp, cursor.ends, source, destination).stream])
      : undefined;
    if (quoted) cursor.note(TCP.stream, quoted[0]);
    const marks = findings ? findings[Finding.marks] | 0 : 0;
    cursor.fromClient = findings ? findings[Finding.fromClient] === 1 : destination <= source;
    line.marks |= marks | (flags & TcpFlag.rst && isSegment ? TcpMark.reset : 0);
    if (findings && cursor.needsAny(NUMBERS)) noteNumbers(cursor, findings);
    if (findings && cursor.needsAny(marks ? ANALYZED : MEASURES)) line.remark = noteAnalysis(cursor, findings);
    if (cursor.isShown) {
      if (flags & (TcpFlag.syn | TcpFlag.fin)) line.tone = 'handshake';
      if (flags & TcpFlag.rst || marks & TROUBLE) line.tone = 'problem';
      summarize(cursor, line, `${line.summary} ${numbersText(findings)}`);
    }
    if (optionsLength > 0 && cursor.needsAny(OPTION_FIELDS)) {
      const base = findings ? segment.acknowledgment - findings[Finding.acknowledgment] : 0;
      line.summary = `${line.summary} ${cursor.within(optionsLength, () => readOptions(cursor, base))}`.trim();
    } else cursor.pass(optionsLength);
    if (cursor.remaining > 0 && cursor.needs(TCP.payload)) cursor.preview(TCP.payload, octets(cursor.remaining));
    if (cursor.awaitsFragments || marks & BRINGS_NOTHING) return;
    cursor.isPartial = true;
    const first = (sequence + (flags & TcpFlag.syn ? 1 : 0)) | 0;
    return { by: 'tcp', source, destination, sequence: first, isLate: (marks & IS_LATE) !== 0 };
  },
});
