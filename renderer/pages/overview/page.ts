import LayoutDashboard from '@lucide/svelte/icons/layout-dashboard';
import { definePage } from '../../lib/page.ts';

export default definePage({
  title: 'Overview',
  icon: LayoutDashboard,
  load: () => import('./Overview.svelte'),
  scoped: true,
  timed: true,
});
