<script lang="ts">
  import Cable from '@lucide/svelte/icons/cable';
  import EthernetPort from '@lucide/svelte/icons/ethernet-port';
  import Play from '@lucide/svelte/icons/play';
  import Repeat from '@lucide/svelte/icons/repeat';
  import Shield from '@lucide/svelte/icons/shield';
  import Square from '@lucide/svelte/icons/square';
  import Wifi from '@lucide/svelte/icons/wifi';
  import { Badge, Button, call, current, formatBitRate, Sparkline, type Icon, type OutputOf } from '../../lib/index.ts';
  import { showSession } from '../../lib/state/sessions.svelte.ts';

  type Link = OutputOf<'sessions.interfaces'>[number];
  const { link, allowed, onchange }: { link: Link; allowed: boolean; onchange: () => void } = $props();

  const ICONS: Partial<Record<Link['kind'], Icon>> = {
    ethernet: EthernetPort,
    wireless: Wifi,
    loopback: Repeat,
    tunnel: Shield,
  };
  const SPARKLINE_SECONDS = 60;

  const Glyph = $derived(ICONS[link.kind] ?? Cable);
  const idle = $derived(link.state === 'idle' || link.state === 'failed');
  const rates = $derived([...Array<null>(SPARKLINE_SECONDS).fill(null), ...link.rates].slice(-SPARKLINE_SECONDS));

  async function start(): Promise<void> {
    const { session, source } = await call('sessions.startCapture', { name: link.name });
    await showSession(session);
    current.narrowTo(source);
  }

  async function stop(): Promise<void> {
    await call('sessions.stopCapture', { name: link.name });
    onchange();
  }
</script>

<li>
  <span class="glyph" class:up={link.up}><Glyph size={18} /></span>
  <div class="truncate">
    <div class="row">
      <strong class="truncate">{link.name}</strong>
      {#if link.state === 'capturing'}
        <Badge tone="good">Capturing</Badge>
      {:else if !link.up}
        <Badge>Not connected</Badge>
      {:else if link.isDefaultRoute}
        <Badge tone="accent" title="The default route goes through it">Internet</Badge>
      {/if}
    </div>
    <div class="muted truncate">
      {[link.description, link.addresses[0]?.address].filter(Boolean).join(' · ') || 'No address'}
    </div>
  </div>
  <div class="minute"><Sparkline values={rates} color={link.up ? 0 : 7} /></div>
  <span class="number muted">{formatBitRate(link.rates.at(-1) ?? 0)}</span>
  {#if idle}
    <Button icon={Play} aria-label="Capture on {link.name}" disabled={!allowed} onclick={start}>Capture</Button>
  {:else}
    <Button icon={Square} aria-label="Stop capturing on {link.name}" onclick={stop}>Stop</Button>
  {/if}
  {#if link.problem}<p role="status">{link.problem}</p>{/if}
</li>

<style>
  li {
    display: grid;
    grid-template-columns: 36px minmax(0, 3fr) minmax(0, 2fr) 78px 96px;
    align-items: center;
    gap: 4px 12px;
    padding: 12px 16px;
    border-top: 1px solid var(--border);
  }

  .glyph {
    display: grid;
    place-items: center;
    height: 36px;
    border-radius: 9px;
    background: var(--surface-2);
    color: var(--muted);
  }

  .minute {
    border-bottom: 1px dashed var(--border-strong);
  }

  .up {
    background: var(--accent-soft);
    color: var(--accent);
  }

  p {
    grid-column: 2 / -1;
    color: var(--warning);
  }
</style>
