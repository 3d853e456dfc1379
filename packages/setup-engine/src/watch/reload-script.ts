// What `plt docs --serve` adds to each page that it sends. The files on disk do not have it.

export const EVENTS_PATH = '/.plt-events';

export interface SiteState {
  /** Differs whenever a page may. */
  version: string;
  /** Empty while all manuals render. */
  error: string;
}

const ERROR_STYLE =
  'position:fixed;z-index:99999;left:0;right:0;bottom:0;max-height:60vh;overflow:auto;margin:0;padding:1em;' +
  'white-space:pre-wrap;font:14px/1.4 monospace;color:#fff;background:#7a1212';

/** A browser keeps the reader's place over a reload. It allows few connections to one server, so a hidden tab has none. */
export function reloadScript(version: string): string {
  return `<script>(() => {
  const box = Object.assign(document.createElement('pre'), { id: 'plt-error', role: 'alert' });
  box.style.cssText = ${JSON.stringify(ERROR_STYLE)};
  let events;
  const listen = () => {
    events?.close();
    if (document.hidden) return;
    events = new EventSource(${JSON.stringify(EVENTS_PATH)});
    events.onmessage = ({ data }) => {
      const { version, error } = JSON.parse(data);
      if (version !== ${JSON.stringify(version)}) return location.reload();
      box.textContent = error;
      if (error) document.body.append(box);
      else box.remove();
    };
  };
  document.addEventListener('visibilitychange', listen);
  listen();
})();</script>`;
}
