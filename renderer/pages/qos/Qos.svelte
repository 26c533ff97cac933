<script lang="ts">
  import Gauge from '@lucide/svelte/icons/gauge';
  import Pencil from '@lucide/svelte/icons/pencil';
  import Plus from '@lucide/svelte/icons/plus';
  import type { ProfileInfo } from '../../../core/api/features/switching/profiles.ts';
  import { BY_CLASS } from '../../../core/rmon/dsmon/built-in-profiles.ts';
  import {
    Async,
    attempt,
    Banner,
    Button,
    call,
    Card,
    current,
    Empty,
    formatBitRate,
    Page,
    mainChartHeight,
    poll,
    route,
    TimeSeries,
  } from '../../lib/index.ts';
  import ClassList from './ClassList.svelte';
  import Markings from './Markings.svelte';
  import ProfileEditor from './ProfileEditor.svelte';

  /** A file with fewer frames is read again without asking, since that takes a moment. */
  const QUICK_FRAMES = 500_000;

  const wanted = $derived(Number(route.params.profile) || BY_CLASS);
  const profiles = poll(() => call('switching.profiles', { session: current.session }), { every: 3000 });
  const data = poll(async () => {
    const { scope } = current;
    return { source: scope.source, ...(await call('switching.classes', { ...scope, profile: wanted })) };
  });
  const shown = $derived(profiles.value?.find(({ index }) => index === (data.value?.profile ?? wanted)));

  let group = $state<number>();
  let editing = $state<{ from: ProfileInfo | undefined; replaces: boolean }>();
  let watchedUnasked: number | undefined;

  async function watch(): Promise<void> {
    await attempt(() => call('switching.watchClasses', current.scope));
    data.refresh();
  }

  function show(profile: number): void {
    group = undefined;
    route.update({ profile: String(profile) });
    profiles.refresh();
  }

  $effect(() => {
    const { info, source } = current;
    const found = data.value;
    if (
      !info ||
      !found ||
      found.watched ||
      found.profile === undefined ||
      found.source !== source ||
      watchedUnasked === source
    )
      return;
    if (info.kind === 'file' && (info.state === 'running' || info.frames > QUICK_FRAMES)) return;
    watchedUnasked = source;
    void watch();
  });
</script>

{#snippet offerToWatch()}
  <Empty title="Not counted yet" text="Rates and senders are counted on request. A file is read again for them.">
    <Button variant="primary" onclick={watch}>Count them</Button>
  </Empty>
{/snippet}

<Page title="QoS" subtitle="IP traffic by its DiffServ marking.">
  {#snippet actions()}
    <label class="row">
      <span class="muted">Profile</span>
      <select value={shown?.index} onchange={({ currentTarget }) => show(Number(currentTarget.value))}>
        {#each profiles.value ?? [] as { index, description } (index)}<option value={index}>
            {description}
          </option>{/each}
      </select>
    </label>
    {#if shown && !shown.builtIn}
      <Button icon={Pencil} onclick={() => (editing = { from: shown, replaces: true })}>Edit</Button>
    {/if}
    <Button icon={Plus} onclick={() => (editing = { from: shown, replaces: false })}>New profile</Button>
  {/snippet}
  <Async of={data}>
    {#snippet children({ locked, profile, watched, classes, series })}
      {#if !locked}
        <Banner tone="warning">
          <span class="row">
            A manager has unlocked the profiles. Nothing is counted by class until they are locked again.
            <span class="spacer"></span>
            <Button small onclick={() => call('switching.lockProfiles', { session: current.session })}>
              Lock them
            </Button>
          </span>
        </Banner>
      {:else if profile === undefined}
        <Card>
          <Empty
            icon={Gauge}
            title="Nothing is counted by class here"
            text="The DSMON collection of this source was stopped or deleted."
          >
            <Button variant="primary" onclick={watch}>Start counting</Button>
          </Empty>
        </Card>
      {:else if classes.length === 0}
        <Card>
          <Empty icon={Gauge} title="No IP traffic yet" text="Classes appear with the first IPv4 or IPv6 packet." />
        </Card>
      {:else}
        <div class="grid">
          <Card title="Throughput by class" span={7}>
            {#if watched}
              <TimeSeries
                label="Throughput by class"
                series={series.map(({ name, points }) => ({ label: name, points }))}
                format={formatBitRate}
                height={mainChartHeight()}
                stacked
              />
            {:else}
              {@render offerToWatch()}
            {/if}
          </Card>
          <Card title="Classes" span={5} flush><ClassList {classes} bind:group /></Card>
          {#if watched}<Markings {profile} {classes} bind:group />{/if}
        </div>
      {/if}
    {/snippet}
  </Async>
</Page>

{#if editing}
  <ProfileEditor {...editing} onchange={(index) => show(index ?? BY_CLASS)} onclose={() => (editing = undefined)} />
{/if}
