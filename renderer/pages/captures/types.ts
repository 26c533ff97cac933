import type { InputOf, OutputOf } from '../../lib/index.ts';

export type RowsView = OutputOf<'captures.describe'>;
export type Channel = InputOf<'captures.describe'>['channel'];
export type Row = Channel['rows'][number];
export type Listed = OutputOf<'captures.list'>[number];
export type Options = Pick<InputOf<'captures.start'>, 'buffer' | 'trigger'>;
