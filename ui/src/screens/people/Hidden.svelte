<!-- @component Stands in for a field that the viewer's roles hide. -->
<script lang="ts">
  import EyeOff from '@lucide/svelte/icons/eye-off';
</script>

<span class="row muted"><EyeOff size={14} />Hidden</span>
