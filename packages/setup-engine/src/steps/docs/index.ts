export { renderDocs } from './docs.ts';
export { refreshDocIndex } from './index-page.ts';
export { ManualLinks } from './links.ts';
export { type Manuals, planManuals } from './plan.ts';
