import type { Scan } from './scan-forms.ts';
import { scanModule } from './scan-module.ts';

export default function scanModules(contents: Uint8Array[]): Scan[] {
  return contents.map(scanModule);
}
