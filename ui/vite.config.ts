import { svelte } from '@sveltejs/vite-plugin-svelte';
import { defineConfig } from 'vite';

export default defineConfig({
  base: './',
  plugins: [svelte()],
  server: { fs: { allow: ['.', '../icons'] } },
  build: {
    target: ['es2022', 'safari16'],
    reportCompressedSize: false,
    chunkSizeWarningLimit: 1500,
    // Each file is a round trip before the first screen shows.
    rollupOptions: { output: { experimentalMinChunkSize: 4000 } },
  },
});
