export { type DocsResult, renderDocs } from './docs.ts';
export { ManualLinks } from './links.ts';
export { type Manuals, planManuals } from './plan.ts';
export { mayAskXref } from './xref-index.ts';
export { refreshDocIndex } from './index-page.ts';
export { runManuals, withManualsLocked } from './run-manuals.ts';
