<script lang="ts">
  import ChartLine from '@lucide/svelte/icons/chart-line';
  import CornerDownRight from '@lucide/svelte/icons/corner-down-right';
  import MessagesSquare from '@lucide/svelte/icons/messages-square';
  import Microscope from '@lucide/svelte/icons/microscope';
  import { Button, call, Card, Empty, formatCount, Menu, poll } from '../../lib/index.ts';
  import DecodeDialog from './DecodeDialog.svelte';
  import FrameDetail from './FrameDetail.svelte';
  import { packetMenu } from './menus.ts';
  import { flatten } from './tree.ts';
  import type { Actions, Origin } from './types.ts';

  interface Props {
    origin: Origin;
    number: number;
    hasTshark: boolean;
    /** How far the analysis has come, which adds to the fields. */
    analyzed: number;
    actions: Actions;
  }

  const { origin, number, hasTshark, analyzed, actions }: Props = $props();

  const stage = $derived(Math.floor(20 * analyzed));
  const detail = poll(
    () => {
      void stage;
      return call('packets.frame', { ...origin, number });
    },
    { every: Infinity },
  );
  let decoding = $state(false);

  /** The one link that matters most: to the request or the reply, or to what the packet repeats. */
  const links = $derived(
    flatten(detail.value?.layers ?? [])
      .map(({ field }) => field)
      .filter(({ isLink, name }) => isLink && !/acks_frame|segment|fragment/.test(name))
      .slice(-1),
  );
</script>

<Card fill flush>
  {#if detail.error}
    <Empty title="Packet {formatCount(number)} can’t be shown" text={detail.error} />
  {:else if detail.value}
    {@const { conversation } = detail.value}
    <div class="bar row">
      <h2>Packet {formatCount(detail.value.number)}</h2>
      {#each links as { label, value } (label)}
        <Button small variant="ghost" icon={CornerDownRight} onclick={() => actions.goTo(Number(value))}>
          {label.replace('frame', 'packet')}
          {formatCount(Number(value))}
        </Button>
      {/each}
      <span class="spacer"></span>
      {#if conversation}
        <Button small variant="ghost" icon={MessagesSquare} onclick={() => actions.follow(conversation, 'text')}>
          Follow conversation
        </Button>
      {/if}
      {#if conversation?.transport === 'tcp'}
        <Button small variant="ghost" icon={ChartLine} onclick={() => actions.follow(conversation, 'chart')}>
          Chart
        </Button>
      {/if}
      {#if hasTshark}
        <Button small variant="ghost" icon={Microscope} onclick={() => (decoding = true)}>Full decode</Button>
      {/if}
      <Menu
        label="More for this packet"
        items={packetMenu(detail.value, { column: '', text: '', line: '' }, actions)}
      />
    </div>
    <FrameDetail detail={detail.value} {actions} />
  {/if}
</Card>
{#if decoding}<DecodeDialog {origin} {number} onclose={() => (decoding = false)} />{/if}

<style>
  .bar {
    padding: 3px 6px 3px 14px;
    min-height: 33px;
    white-space: nowrap;
    border-bottom: 1px solid var(--border);
  }
</style>
