// Every environment variable that a user can set. A test holds the names that start with PLT against the source.
import { paragraphs, renderSections, type Section } from './markdown.ts';

export const VARIABLES: Section[] = [
  {
    title: 'The cache',
    intro: 'See [Caching](../caching.md) and [A remote cache](../ci.md#a-remote-cache).',
    entries: [
      [
        'PLT_STORE',
        "The store's folder. Default: `plt-store` in `NX_CACHE_DIRECTORY` if that is set, or else `nx-plugin-plt` in your cache folder, such as `~/.cache`.",
      ],
      ['PLT_STORE_LIMIT', "The store's largest size. Default: `5G`."],
      [
        'PLT_VERIFY',
        "`true` gives `--verify` to each command that has that flag, and to Nx's tasks. It is ignored with `--watch` or `--no-cache`. Tests and macros do not see it.",
      ],
      ['PLT_TRACE', '`0` switches [tracing](../tracing.md) off.'],
      ['NX_SELF_HOSTED_REMOTE_CACHE_SERVER', 'The URL of a remote cache, for `plt` as well as Nx.'],
      ['NX_SELF_HOSTED_REMOTE_CACHE_ACCESS_TOKEN', 'The token for that server.'],
      [['NX_SKIP_REMOTE_CACHE', 'NX_DISABLE_REMOTE_CACHE'], '`true` leaves the remote cache out.'],
      [
        ['NX_SKIP_NX_CACHE', 'NX_DISABLE_NX_CACHE'],
        "`true` makes Nx's tasks neither read nor write the store.",
      ],
    ],
  },
  {
    title: 'Packages and servers',
    intro: 'See [Sources and locks](../locks.md) and [PLaneT packages](../planet.md).',
    entries: [
      ['PLT_CATALOGS', 'Package catalogs, separated by spaces. It overrides the setting `catalogs`.'],
      ['PLT_PKG_TIMEOUT', 'How many seconds a catalog or an archive server may be silent. Default: 60.'],
      ['PLTPLANETURL', 'The PLaneT server or mirror. There is no default.'],
      [
        'PLTPLANETDIR',
        "Where `plt planet install` puts packages. Default: in the workspace's `.setup-plt/`.",
      ],
      ['PLT_PLANET_TIMEOUT', 'How many seconds a PLaneT server may be silent. Default: 30.'],
      [['http_proxy', 'https_proxy', 'all_proxy', 'no_proxy'], 'HTTP and HTTPS proxies.'],
      [['SSL_CERT_FILE', 'SSL_CERT_DIR', 'NODE_EXTRA_CA_CERTS'], 'More certificates to trust.'],
    ],
  },
  {
    title: 'Limits on archives',
    intro:
      'Each is a whole number. They apply to [`.plt` archives](../archives.md#bad-archives) and to the sources of packages.',
    entries: [
      ['PLT_ARCHIVE_MAX_SIZE', 'Unpacked bytes. Default: 8 GiB.'],
      ['PLT_ARCHIVE_MAX_ENTRIES', 'Files and folders. Default: 250,000.'],
      ['PLT_ARCHIVE_MAX_DEPTH', 'Elements in a path. Default: 128.'],
      ['PLT_ARCHIVE_MAX_MEMORY', 'Bytes of names and content that are held in memory. Default: 128 MiB.'],
    ],
  },
  {
    title: 'Output',
    entries: [
      ['NO_COLOR', 'Turns colour off. Only a terminal gets colour and a progress line.'],
      [
        ['GITHUB_ACTIONS', 'GITHUB_STEP_SUMMARY', 'GITHUB_WORKSPACE'],
        'GitHub sets these, and the [report](../ci.md#the-report) then becomes a summary and annotations.',
      ],
    ],
  },
  {
    title: "Racket's own",
    intro: 'These mean what they mean to Racket.',
    entries: [
      [
        'PLTADDONDIR',
        "Your add-on folder. `plt` gives Racket the workspace's `.setup-plt/addon` instead, and lists your own packages after the workspace's.",
      ],
      ['PLT_USER_ADDON_DIR', 'Set by `plt` and by launchers, to keep the earlier value of `PLTADDONDIR`.'],
      ['PLTCOLLECTS', 'More folders of collections. They hide the collections of the workspace.'],
      ['PLTCOMPILEDROOTS', 'Where [bytecode](../cache-rules.md#bytecode-on-disk) goes.'],
      ['PLTUSERHOME', "Racket's home folder."],
      ['PLT_INFO_ALLOW_VARS', 'The variables that `getenv` may read in an info file, separated by `;`.'],
      [
        ['PLTLOCKDIR', 'PLTLOCKTIME'],
        'The folder for the locks of `test-lock-names`, and how many seconds to wait for one.',
      ],
    ],
  },
];

export const variablesPage = (): string =>
  paragraphs('# Environment variables', ...renderSections('Variable', VARIABLES));
