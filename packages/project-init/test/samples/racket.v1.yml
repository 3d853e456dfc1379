name: Racket
on:
  push:
  pull_request:
  schedule:
    - cron: '23 4 * * 1'

permissions:
  contents: read

env:
  PLT_STORE_LIMIT: 1G

jobs:
  build:
    runs-on: ubuntu-latest
    strategy:
      fail-fast: false
      matrix:
        # Add others, such as '8.18' or current.
        racket: [stable]
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-node@v7
        with:
          node-version: 22
      - uses: Bogdanp/setup-racket@v1.15
        with:
          version: ${{ matrix.racket }}
      - id: install
        run: npm ci
      # The store: packages, bytecode, test results and manuals.
      - uses: actions/cache/restore@v6
        with:
          path: ~/.cache/nx-plugin-plt
          key: plt-${{ runner.os }}-${{ matrix.racket }}-${{ github.run_id }}-${{ github.run_attempt }}
          restore-keys: plt-${{ runner.os }}-${{ matrix.racket }}-
      - if: hashFiles('pkgs.lock.json') != ''
        run: npx plt pkg lock --check
      - if: ${{ !cancelled() && steps.install.outcome == 'success' }}
        run: npx nx run-many -t setup check-deps test docs -x
      # Once a week, all that was reused is done again and compared.
      - if: github.event_name == 'schedule'
        run: npx plt ci -x --verify
      - if: ${{ !cancelled() }}
        uses: actions/cache/save@v6
        with:
          path: ~/.cache/nx-plugin-plt
          key: plt-${{ runner.os }}-${{ matrix.racket }}-${{ github.run_id }}-${{ github.run_attempt }}
