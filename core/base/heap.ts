import { setFlagsFromString } from 'node:v8';

/**
 * V8 lets its heap grow to four times what is in use before it collects. In a flood, whose connections outlive the young
 * generation and then die, that would be most of the process.
 */
export const boundHeapGrowth = (percent = 50): void => setFlagsFromString(`--heap-growing-percent=${percent}`);
