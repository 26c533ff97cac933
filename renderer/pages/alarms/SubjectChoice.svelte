<script lang="ts">
  import { SUBJECT_KINDS, type SubjectKind } from '../../../core/base/text/watched.ts';
  import { call, current, poll } from '../../lib/index.ts';

  interface Props {
    source: number;
    kind: SubjectKind;
    value: string;
  }

  let { source, kind = $bindable(), value = $bindable() }: Props = $props();
  const id = $props.id();

  const KINDS = {
    link: { option: 'this link', label: '', example: '' },
    host: { option: 'a host', label: 'Host', example: '192.0.2.10' },
    site: { option: 'a site', label: 'Site', example: 'video.example.com' },
    program: { option: 'a program', label: 'Program', example: 'firefox' },
    vlan: { option: 'a VLAN', label: 'VLAN', example: '10' },
    equation: { option: 'an equation', label: 'Equation', example: 'udp port 53' },
  };
  const MOST_SUGGESTED = 50;

  const link = $derived(current.info?.sources.find(({ ifIndex }) => ifIndex === source)?.name);
  // A file doesn't tell which program sent what.
  const kinds = $derived(
    SUBJECT_KINDS.filter((one) => one !== 'program' || one === kind || current.info?.kind === 'live'),
  );

  const busiest = poll(
    async () => {
      if (kind === 'link' || kind === 'equation') return [];
      const query = { sort: 'octets', descending: true, limit: MOST_SUGGESTED };
      const { rows } = await call('connections.groups', { session: current.session, source, by: kind, query });
      return rows.filter(({ key }) => key !== '').map(({ key, label }) => ({ key, label }));
    },
    { every: Infinity },
  );
</script>

<select aria-label="Of what" bind:value={kind} onchange={() => (value = '')}>
  {#each kinds as one (one)}<option value={one}>{KINDS[one].option}</option>{/each}
</select>
{#if kind === 'link'}
  <span class="muted truncate">{link}</span>
{:else}
  <input
    class:mono={kind === 'equation'}
    aria-label={KINDS[kind].label}
    placeholder={KINDS[kind].example}
    list={id}
    required
    spellcheck="false"
    autocomplete="off"
    bind:value
  />
  <datalist {id}>
    {#each busiest.value ?? [] as { key, label } (key)}<option value={key}>{label}</option>{/each}
  </datalist>
{/if}

<style>
  select {
    flex: none;
  }

  input,
  span {
    flex: 1;
    width: 0;
  }
</style>
