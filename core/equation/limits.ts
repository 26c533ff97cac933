export const MAX_EQUATION_LENGTH = 4096;
export const MAX_NESTING = 32;
export const MAX_ROWS_PER_EQUATION = 1024;
/** The longest filterPktData, and with it the widest stretch of a frame that one row can test. */
export const MAX_PATTERN_OCTETS = 2048;
export const MAX_OFFSET = 65535;
