import { bridge } from './bridge.ts';

/** Runs an operation of the probe. It rejects with a message that is fit to show. */
export const { call } = bridge;
