// `npm run reference`: writes docs/reference/.
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { CHECKOUT } from '../package/checkout.ts';
import { formatted, PAGES } from './pages.ts';

for (const [file, page] of Object.entries(PAGES)) {
  const text = await formatted(file, page());
  mkdirSync(dirname(join(CHECKOUT, file)), { recursive: true });
  writeFileSync(join(CHECKOUT, file), text);
  console.log(`wrote ${file}`);
}
