import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { LinkError } from '../../../core/capture/packet.ts';
import { fileWith, parseBytes, readAll } from '../../support/capture-files.ts';
import { erfRecord, netmonFile, snoopHeader, snoopRecord } from '../../support/other-formats.ts';

const frames = fc.array(
  fc.record({ frame: fc.uint8Array({ minLength: 1, maxLength: 90 }), late: fc.nat(9), padding: fc.nat(9) }),
  { minLength: 1, maxLength: 6 },
);
const chunkLengths = fc.array(fc.integer({ min: 1, max: 150 }), { minLength: 1, maxLength: 3 });
const expected = (records) => records.map(({ frame, late }) => ({ bytes: Buffer.from(frame), seconds: 1e9 + late }));
const frame = Buffer.alloc(60, 7);

it.each([
  ['snoop', snoopHeader(), ({ frame, late, padding }) => snoopRecord(frame, 1e9 + late, 0, 0, padding)],
  [
    'ERF',
    Buffer.alloc(0),
    ({ frame, late, padding }) => erfRecord(frame, { seconds: 1e9 + late, padding, extensions: late % 3 }),
  ],
])('%s gives back any frames in any chunks, and again by their offsets', (_, header, recordOf) => {
  const property = fc.property(frames, chunkLengths, (written, sizes) => {
    const bytes = Buffer.concat([header, ...written.map(recordOf)]);
    const { records, parser, places } = parseBytes(bytes, sizes);
    expect(parser.problem).toBeUndefined();
    expect(records).toMatchObject(expected(written));
    const again: number[] = [];
    const { offset } = places.at(-1)!;
    parser.rewound(offset, ({ capturedLength }) => again.push(capturedLength)).push(bytes.subarray(offset));
    expect(again).toEqual([written.at(-1)!.frame.length]);
  });
  fc.assert(property, { seed: 3, numRuns: 200 });
});

it('Network Monitor gives back any frames in the order of its table, also when compressed', async () => {
  const property = fc.asyncProperty(frames, fc.boolean(), async (written, isPacked) => {
    const bytes = netmonFile(written.map(({ frame, late }) => ({ frame, seconds: 1e9 + late })));
    const read = await readAll(fileWith(isPacked ? gzipSync(bytes) : bytes));
    expect(read).toMatchObject({ records: expected(written), warnings: [] });
  });
  await fc.assert(property, { seed: 3, numRuns: 30 });
});

it("takes snoop's drops as a running total, and refuses a medium that it doesn't know", () => {
  const records = [3, 3, 5].map((drops) => snoopRecord(frame, 1, 0, drops));
  expect(parseBytes(Buffer.concat([snoopHeader(), ...records])).drops).toBe(5);
  expect(() => parseBytes(snoopHeader(77))).toThrow(/snoop capture of link type 77.*editcap/);
});

it("reads ERF's ports, errors and losses, and passes over padding and provenance", () => {
  const { records, drops, parser } = parseBytes(
    Buffer.concat([
      erfRecord(Buffer.alloc(8), { type: 48, seconds: 0 }),
      erfRecord(Buffer.alloc(8), { type: 27 }),
      erfRecord(frame, { flags: 0x11, lost: 4, fraction: 0xffff_ffff }),
      erfRecord(frame, { type: 16, lost: 999 }),
      erfRecord(frame, { type: 23 }),
    ]),
  );
  expect(records).toMatchObject([
    { errors: LinkError.crc, fcsLength: 4, seconds: 1e9 + 1, nanoseconds: 0, interfaceId: 0 },
    { errors: 0, interfaceId: 1 },
    { linkType: 229, fcsLength: 0 },
  ]);
  expect([drops, parser.interfaces.map(({ name }) => name)]).toEqual([4, ['Port B', 'Port A', 'Port A']]);
});

it('takes neither text nor noise for ERF', () => {
  const texts = fc.stringMatching(/^[\t\n a-z]{1,60}$/).map((line) => Buffer.from(line.repeat(2000)));
  const noise = fc.uint8Array({ minLength: 999, maxLength: 999 }).map((bytes) => Buffer.concat([bytes], 70_000));
  const property = fc.property(fc.oneof(texts, noise), (bytes) => {
    expect(() => parseBytes(bytes)).toThrow(/not a capture/);
  });
  fc.assert(property, { seed: 3, numRuns: 200 });
});

it("takes each Network Monitor frame's own medium, and says what it leaves out", async () => {
  const radio = Buffer.concat([Buffer.of(2, 32, 0)], 32);
  const { records, warnings } = await readAll(
    fileWith(
      netmonFile([
        { frame, seconds: 1, medium: 0xffff },
        { frame: Buffer.concat([radio, frame]), seconds: 2, medium: 6 },
        { frame, seconds: 3, medium: 0xffe0 },
        { frame, seconds: 4, medium: 0xe071 },
      ]),
    ),
  );
  expect(records).toMatchObject([{ linkType: 105, bytes: frame, nanoseconds: 123_456_700 }, { linkType: 113 }]);
  expect(warnings).toEqual([expect.stringMatching(/no frames of a known medium: 1$/)]);
});
