const CONTROL_OR_REORDERING = /[\p{Cc}\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069]/gu;

/** Text from packets, files or managers, with everything that could steer a terminal or reorder a line spelled out. */
export function printable(text: string): string {
  return text.replace(CONTROL_OR_REORDERING, (character) => {
    const code = character.charCodeAt(0);
    return code < 0x100 ? `\\x${code.toString(16).padStart(2, '0')}` : `\\u${code.toString(16).padStart(4, '0')}`;
  });
}
