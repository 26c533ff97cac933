<script lang="ts">
  import { Async, Banner, call, Dialog, Empty, formatBytes, poll, Tabs } from '../../lib/index.ts';
  import { characterOf, hexOctets, offsetLabel } from './octets.ts';
  import type { ViewName } from './types.ts';

  const { view, onclose }: { view: ViewName; onclose: () => void } = $props();

  const FORMS = [
    { id: 'text', label: 'Text' },
    { id: 'hex', label: 'Hex' },
  ];
  const LAYOUT: Record<string, string | undefined> = { '09': '\t', '0a': '\n', '0d': '' };

  let form = $state('text');
  const stream = poll(() => call('packets.follow', view), { every: Infinity });

  const asText = (hex: string): string =>
    hexOctets(hex)
      .map((octet) => LAYOUT[octet] ?? characterOf(octet))
      .join('')
      .trimEnd();

  const asHex = (hex: string): string =>
    (hex.match(/.{1,32}/g) ?? [])
      .map(hexOctets)
      .map((line, at) => `${offsetLabel(16 * at)}  ${line.join(' ').padEnd(47)}  ${line.map(characterOf).join('')}`)
      .join('\n');
</script>

<Dialog title="Conversation" wide {onclose}>
  <Async of={stream}>
    {#snippet children({ ends, turns, isCut })}
      {@const sent = (side: number): number =>
        turns.reduce((sum, turn) => sum + (turn.side === side ? turn.data.length / 2 : 0), 0)}
      {#if turns.length === 0}
        <Empty title="No data was exchanged" text="The packets of this conversation are only headers." />
      {:else}
        <div class="row">
          {#each ends as end, side (side)}
            <span class="end side-{side} truncate"><span class="mono">{end}</span> sent {formatBytes(sent(side))}</span>
          {/each}
          <span class="spacer"></span>
          <Tabs label="Show as" tabs={FORMS} bind:value={form} compact />
        </div>
        <!-- svelte-ignore a11y_no_noninteractive_tabindex -->
        <div class="turns" role="log" aria-label="What was sent" tabindex="0">
          {#each turns as turn, at (at)}
            {#if turn.missing > 0}<p class="muted">{formatBytes(turn.missing)} not in the capture</p>{/if}
            <pre class="side-{turn.side}" title="From {ends[turn.side]}, packet {turn.frame}">{(form === 'text'
                ? asText
                : asHex)(turn.data)}</pre>
          {/each}
        </div>
        {#if isCut}<Banner>
            This is the start of a longer conversation. Save the filtered packets to get all of it.
          </Banner>{/if}
      {/if}
    {/snippet}
  </Async>
</Dialog>

<style>
  .turns {
    display: grid;
    gap: 4px;
    max-height: calc(100vh - 250px);
    overflow-y: auto;
  }

  pre,
  .end {
    margin: 0;
    padding: 4px 10px;
    border-left: 3px solid var(--hue);
    border-radius: 4px;
    background: color-mix(in srgb, var(--hue) 10%, transparent);
  }

  pre {
    white-space: pre-wrap;
    word-break: break-all;
  }

  .side-0 {
    --hue: var(--series-2);
  }

  .side-1 {
    --hue: var(--series-5);
  }

  pre.side-1 {
    margin-left: 24px;
  }
</style>
