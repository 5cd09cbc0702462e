import { defineConfig } from 'vitest/config';
import { common } from '../../vitest.config.js';

export default defineConfig({
  cacheDir: '.cache/vite',
  test: {
    ...common,
    include: ['test/long/**/*.test.ts', 'test/unit/**/simulation*.test.ts'],
    env: { TESSERA_SCHEDULES: process.env.TESSERA_SCHEDULES ?? '10000' },
    testTimeout: 900_000,
  },
});
