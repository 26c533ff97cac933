<script lang="ts">
  import BellRing from '@lucide/svelte/icons/bell-ring';
  import Monitor from '@lucide/svelte/icons/monitor';
  import Moon from '@lucide/svelte/icons/moon';
  import Plus from '@lucide/svelte/icons/plus';
  import Sun from '@lucide/svelte/icons/sun';
  import { bridge } from '../lib/bridge.ts';
  import Button from '../lib/components/Button.svelte';
  import Menu from '../lib/components/Menu.svelte';
  import { formatPercent } from '../lib/format.ts';
  import { current } from '../lib/state/current.svelte.ts';
  import { period } from '../lib/state/period.svelte.ts';
  import { href } from '../lib/state/route.svelte.ts';
  import { upload } from '../lib/state/sessions.svelte.ts';
  import { theme } from '../lib/state/theme.svelte.ts';
  import PeriodPicker from './PeriodPicker.svelte';
  import SessionTab from './SessionTab.svelte';
  import SourcePicker from './SourcePicker.svelte';

  const { pageId, scoped, timed }: { pageId: string; scoped: boolean; timed: boolean } = $props();

  const THEMES = [
    { id: 'light', label: 'Light', icon: Sun },
    { id: 'dark', label: 'Dark', icon: Moon },
    { id: 'system', label: 'Same as the system', icon: Monitor },
  ] as const;
  const themes = THEMES.map((choice) => ({ ...choice, run: () => (theme.choice.value = choice.id) }));

  let mayAskToNotify = $state(!bridge.desktop && globalThis.Notification?.permission === 'default');

  async function askToNotify(): Promise<void> {
    mayAskToNotify = (await Notification.requestPermission()) === 'default';
  }
</script>

<header class="row">
  <div class="sessions row" role="group" aria-label="Captures and files">
    {#each current.sessions as session (session.id)}
      <SessionTab {session} shown={pageId !== 'start' && session.id === current.session} {pageId} />
    {/each}
  </div>
  {#if current.info}<Button variant="ghost" icon={Plus} label="Capture or open a file" href={href('start')} />{/if}
  {#if upload.share !== undefined}
    <span class="muted" role="status">Copying the file… {formatPercent(upload.share)}</span>
  {/if}
  <span class="spacer"></span>
  {#if mayAskToNotify && (pageId === 'alarms' || pageId === 'events')}
    <Button variant="ghost" icon={BellRing} onclick={askToNotify}>Allow notifications</Button>
  {/if}
  {#if scoped}<SourcePicker />{/if}
  {#if current.info && pageId !== 'start' && (timed || period.chosen)}<PeriodPicker {timed} />{/if}
  <Menu label="Theme" icon={theme.shown === 'dark' ? Moon : Sun} small={false} items={themes} />
</header>

<style>
  header {
    flex: none;
    height: 48px;
    padding: 0 14px 0 18px;
    border-bottom: 1px solid var(--border);
    background: var(--sidebar);
  }

  .sessions {
    gap: 4px;
    padding: 2px;
    overflow-x: auto;
  }
</style>
