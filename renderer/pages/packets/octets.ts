export const hexOctets = (hex: string): string[] => hex.match(/../g) ?? [];

/** Anything but plain ASCII is a dot, so that no packet can reorder or disguise a line. */
export function characterOf(hexOctet: string): string {
  const code = parseInt(hexOctet, 16);
  return code >= 32 && code < 127 ? String.fromCharCode(code) : '·';
}

export const offsetLabel = (offset: number): string => offset.toString(16).padStart(4, '0');
