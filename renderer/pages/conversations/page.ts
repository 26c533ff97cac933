import ArrowLeftRight from '@lucide/svelte/icons/arrow-left-right';
import { definePage } from '../../lib/page.ts';

export default definePage({
  title: 'Conversations',
  icon: ArrowLeftRight,
  load: () => import('./Conversations.svelte'),
  scoped: true,
});
