import type { Frame } from '../../../decode/frame.ts';

const MOST_REMEMBERED = 4096;
const texts = new Map<number, string>();

/** A MAC address as one number. */
export const macAt = (view: DataView, at: number): number => view.getUint16(at) * 2 ** 32 + view.getUint32(at + 2);
export const sourceMacOf = (frame: Frame): number => frame.sourceMacHigh * 2 ** 32 + (frame.sourceMacLow >>> 0);

export function macText(mac: number): string {
  let text = texts.get(mac);
  if (text === undefined) {
    if (texts.size === MOST_REMEMBERED) texts.clear();
    texts.set(
      mac,
      (text = mac
        .toString(16)
        .padStart(12, '0')
        .replace(/..(?!$)/g, '$&:')),
    );
  }
  return text;
}
