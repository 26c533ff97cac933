<script lang="ts">
  import CircleAlert from '@lucide/svelte/icons/circle-alert';
  import File from '@lucide/svelte/icons/file';
  import FlaskConical from '@lucide/svelte/icons/flask-conical';
  import History from '@lucide/svelte/icons/history';
  import Terminal from '@lucide/svelte/icons/terminal';
  import TriangleAlert from '@lucide/svelte/icons/triangle-alert';
  import X from '@lucide/svelte/icons/x';
  import type { SessionInfo } from '../../core/api/views/session-info.ts';
  import Button from '../lib/components/Button.svelte';
  import { plural } from '../lib/format.ts';
  import { current } from '../lib/state/current.svelte.ts';
  import { navigate } from '../lib/state/route.svelte.ts';
  import { closeSession } from '../lib/state/sessions.svelte.ts';

  const { session, shown, pageId }: { session: SessionInfo; shown: boolean; pageId: string } = $props();

  const ICONS = { file: File, sample: FlaskConical, stdin: Terminal };
  const isHistory = $derived(session.kind === 'live' && session.sources.length === 0);
  const running = $derived(session.state === 'running');

  function show(): void {
    if (shown) return;
    current.show(session.id);
    navigate(pageId === 'start' ? 'overview' : pageId);
  }
</script>

<div class="tab" class:shown>
  <button
    type="button"
    class="row"
    aria-pressed={shown}
    title="{session.name}: {plural(session.frames, 'packet')}"
    onclick={show}
  >
    {#if session.state === 'failed'}
      <CircleAlert size={14} color="var(--danger)" />
    {:else if isHistory}
      <History size={14} />
    {:else if session.kind === 'live'}
      <span class="dot" class:running></span>
    {:else}
      {@const Glyph = ICONS[session.kind]}
      <Glyph size={14} />
    {/if}
    <span class="truncate">{session.name}</span>
    {#if session.warnings.length > 0}<TriangleAlert size={13} color="var(--warning)" />{/if}
    {#if session.kind === 'live' && !isHistory}
      <span class="state">{running ? 'Live' : 'Stopped'}</span>
    {:else if running && session.progress !== undefined}
      <span class="state number">{Math.floor(session.progress * 100)}%</span>
      <span class="progress" style:scale="{session.progress} 1"></span>
    {/if}
  </button>
  {#if session.closable}
    <Button variant="ghost" small icon={X} label="Close {session.name}" onclick={() => closeSession(session.id)} />
  {/if}
</div>

<style>
  .tab {
    position: relative;
    display: flex;
    align-items: center;
    min-width: 110px;
    max-width: 280px;
    padding-right: 2px;
    border: 1px solid transparent;
    border-radius: 8px;
    color: var(--muted);
  }

  .tab:hover {
    background: var(--hover);
  }

  .tab.shown {
    border-color: var(--border-strong);
    background: var(--surface);
    color: var(--text);
  }

  button {
    height: 30px;
    padding: 0 6px 0 10px;
    border: 0;
    border-radius: inherit;
    background: none;
    font-weight: 520;
    cursor: pointer;
  }

  .dot {
    flex: none;
    width: 8px;
    height: 8px;
    border-radius: 50%;
    background: var(--series-7);
  }

  .dot.running {
    background: var(--series-4);
    box-shadow: 0 0 0 3px var(--good-soft);
  }

  .state {
    color: var(--muted);
    font-size: 11px;
  }

  .progress {
    position: absolute;
    inset: auto 6px 0;
    height: 2px;
    background: var(--accent);
    transform-origin: left;
  }
</style>
