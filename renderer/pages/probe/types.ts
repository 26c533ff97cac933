import type { InputOf, OutputOf } from '../../lib/index.ts';

export type Status = OutputOf<'sharing.status'>;

/** Makes a change, after asking if it would expose a community. False if the user declined. */
export type Change = (input: InputOf<'sharing.change'>) => Promise<boolean>;

export interface PartProps {
  status: Status;
  change: Change;
}

export interface DialogProps extends PartProps {
  onclose: () => void;
}
