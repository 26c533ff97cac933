/** RFC 3395's verb for setting up and tearing down. */
export const CONNECT = 0;
/** A frame of a command that RFC 3395 does not number counts under the application alone. */
export const NO_VERB = 63;

/** Numbers the words from 1, after `connect`. */
export const numberVerbs = (words: string): Verbs => ['connect', ...words.split(' ')].map((name, verb) => [name, verb]);

export type Verbs = readonly (readonly [name: string, verb: number])[];
