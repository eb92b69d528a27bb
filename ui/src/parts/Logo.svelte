<!-- @component Rolebook's icon. -->
<script lang="ts">
  import icon from '../../../icons/icon.svg';

  let { size = 24, alt = '' }: { size?: number; alt?: string } = $props();
</script>

<img src={icon} {alt} width={size} height={size} draggable="false" />
