import { z } from 'zod';
import { Browser } from '../../browse/browser.ts';
import { followStream } from '../../browse/conversation.ts';
import { Describer } from '../../browse/describe.ts';
import { containing, find, findNumber, notBefore } from '../../browse/find.ts';
import { readFrame } from '../../browse/frame-store.ts';
import { rowPage } from '../../browse/rows.ts';
import { saveView } from '../../browse/save.ts';
import { decodeWithTshark, installedTools, openInWireshark } from '../../browse/wireshark.ts';
import { sessionOperation } from '../operation.ts';
import { equationText, rowIndex } from './captures/inputs.ts';

const MOST_ROWS = 1000;
const MOST_RANGES = 10_000;
const LONGEST_SEARCH = 1024;

const position = z.int().min(0);
const frameNumber = z.int().min(1);
/** Without a buffer, the session's file. */
const ofStore = { buffer: rowIndex.optional() };
const ofFrame = { ...ofStore, number: frameNumber };
const ofView = { ...ofStore, filter: equationText.trim().default('') };

const sought = z.union([
  z.object({ text: z.string().min(1).max(LONGEST_SEARCH) }),
  z.object({ time: z.number() }),
  z.object({ number: frameNumber }),
]);

export const packetsOperations = {
  'packets.abilities': sessionOperation({}, (session, _, { workspace }) => ({
    hasFile: Browser.of(session, workspace).hasFile,
    ...installedTools(),
  })),

  'packets.rows': sessionOperation(
    { ...ofView, from: position.or(z.literal('end')).default(0), count: z.int().min(1).max(MOST_ROWS) },
    (session, input, { workspace }) =>
      rowPage(Browser.of(session, workspace).view(input), new Describer(session.probe), input.from, input.count),
  ),

  'packets.frame': sessionOperation(ofFrame, (session, { buffer, number }, { workspace }) => {
    const store = Browser.of(session, workspace).store(buffer);
    return readFrame(store, number, (packet) => new Describer(session.probe).detail(packet, number, store));
  }),

  'packets.find': sessionOperation(
    { ...ofView, sought, from: z.int().default(0), backwards: z.boolean().default(false) },
    (session, { sought, from, backwards, ...name }, { workspace }) => {
      const view = Browser.of(session, workspace).view(name);
      if ('number' in sought) return findNumber(view, sought.number);
      const describer = new Describer(session.probe);
      const wanted =
        'time' in sought ? notBefore(sought.time) : containing(sought.text, (packet) => describer.headline(packet));
      return find(view, wanted, from, backwards);
    },
  ),

  /** The filter should be a frame's `conversation.equation`. */
  'packets.follow': sessionOperation(ofView, (session, input, { workspace }) =>
    followStream(Browser.of(session, workspace).view(input)),
  ),

  'packets.decode': sessionOperation(ofFrame, (session, { buffer, number }, { workspace }) =>
    decodeWithTshark(Browser.of(session, workspace).store(buffer), number),
  ),

  'packets.openInWireshark': sessionOperation(ofView, (session, input, { workspace }) =>
    openInWireshark(Browser.of(session, workspace).view(input)),
  ),

  'packets.save': sessionOperation(
    {
      ...ofView,
      path: z.string().min(1).max(4096),
      /** For a path whose extension names no format. */
      format: z.enum(['pcapng', 'pcap']).optional(),
      selection: z
        .array(z.tuple([position, position]))
        .max(MOST_RANGES)
        .optional(),
    },
    async (session, { buffer, filter, path, format, selection }, { workspace }) => {
      const whole =
        buffer !== undefined && !filter && !selection ? session.probe.groups.capture.buffer(buffer) : undefined;
      const { frames, missed, newest } = await saveView(Browser.of(session, workspace).view({ buffer, filter }), path, {
        format: /\.pcap(ng)?$/i.test(path) ? undefined : format,
        inputs: workspace.sessions.flatMap((open) => open.paths),
        selection,
      });
      whole?.markSaved(newest);
      return { frames, missed };
    },
  ),

  'packets.reverseLookups': sessionOperation({ enabled: z.boolean().optional() }, ({ probe }, { enabled }) => {
    const { names } = probe.groups;
    if (enabled !== undefined) names.reverseLookups = enabled;
    return { enabled: names.reverseLookups };
  }),
};
