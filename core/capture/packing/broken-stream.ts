/** A stream that can't be unpacked any further. The message ends the sentence "FILE …". */
export class BrokenStream extends Error {}

export const cutOff = (packing: string, offset: number): BrokenStream =>
  new BrokenStream(`is cut off at offset ${offset} of its ${packing} data`);

export const damaged = (packing: string, offset: number): BrokenStream =>
  new BrokenStream(`is damaged after offset ${offset} of its ${packing} data`);
