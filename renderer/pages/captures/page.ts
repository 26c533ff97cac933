import CircleDot from '@lucide/svelte/icons/circle-dot';
import { definePage } from '../../lib/page.ts';

export default definePage({
  title: 'Buffers',
  icon: CircleDot,
  scoped: true,
  load: () => import('./Captures.svelte'),
});
