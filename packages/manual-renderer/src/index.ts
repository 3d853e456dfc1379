export { type DocsResult, renderDocs } from './docs.ts';
export { explainManual, storedXrefDigest } from './explain.ts';
export { refreshDocIndex } from './index-page.ts';
export { findLinks, type ManualLink } from './linked-manuals.ts';
export { ManualLinks } from './links.ts';
export { manualFiles } from './manual-files.ts';
export { INDEX_PAGE, type Manuals, planManuals } from './plan.ts';
export { runManuals, withManualsLocked } from './run-manuals.ts';
export { mayAskXref, withoutXref, XrefIndex } from './xref-index.ts';
