# NOT YET RUN. No executable has been built or started on macOS or Windows, so expect those two jobs to find faults.
# A tag such as v0.1.0 drafts a release. Started by hand, it only builds and tries the files.
name: Release
on:
  push:
    tags: ['v*']
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        include:
          - { os: ubuntu-latest, arch: x64, file: plt-linux-x64 }
          - { os: macos-latest, arch: arm64, file: plt-darwin-arm64 }
          - { os: windows-latest, arch: x64, file: plt-win32-x64.exe }
    runs-on: ${{ matrix.os }}
    steps:
      # The build's name is a hash of the sources, and must be the same on each system.
      - run: git config --global core.autocrlf false
      - uses: actions/checkout@v7
      - uses: actions/setup-node@v7
        with:
          node-version: 22
      - uses: Bogdanp/setup-racket@v1.15
        with:
          architecture: ${{ matrix.arch }}
          version: stable
      - run: npm run package
      - name: Try the executable on a new program
        env:
          FILE: ${{ matrix.file }}
        run: |
          plt="$PWD/dist/$FILE"
          cd "$RUNNER_TEMP"
          "$plt" new hello --app
          cd hello
          "$plt" run -- you | grep 'Hello, you!'
          "$plt" ci
          "$plt" ci | grep -E '^modules +[0-9]+ reused'
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.file }}
          path: |
            dist/${{ matrix.file }}*
            ${{ runner.os == 'Linux' && 'dist/nx-plugin-plt.tgz' || '' }}
          if-no-files-found: error

  release:
    if: github.ref_type == 'tag'
    needs: build
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          merge-multiple: true
      - run: sha256sum --check ./*.sha256
      - env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
        run: gh release create "$GITHUB_REF_NAME" --draft --generate-notes ./*
